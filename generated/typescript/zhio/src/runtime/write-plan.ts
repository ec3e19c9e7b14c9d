/** Choose the requests that write some slots, and nothing else. */

import { type Description, type Slot, type Table, type Words, slotsOf } from "./description.js";
import { lastOf, reach } from "./read-plan.js";
import type { ModbusRequest } from "./transport.js";

/** The function codes that write one address, and several. */
const WRITE_FUNCTIONS: Record<Table, readonly ModbusRequest["function"][]> = {
  coil: [5, 15],
  holding: [6, 16],
  discrete: [],
  input: [],
};

export interface Write {
  readonly request: ModbusRequest;
  readonly slots: readonly Slot[];
}

/** The runs of slots that must each go in one request, with the companions that they need. */
export function groupsOf(device: Description, slots: readonly Slot[]): Slot[][] {
  const groups = new Map<string, Slot[]>();
  for (const slot of slots) {
    const names = device.writeTogether?.find((group) => group.includes(slot.name));
    groups.set(names?.[0] ?? slot.key, names?.flatMap((name) => slotsOf(device, name)) ?? [slot]);
  }
  return [...groups.values()];
}

/** Groups go out in the order given, and neighbours in that order share a request if they can. */
export function planWrites(
  device: Description,
  groups: readonly Slot[][],
  wordsOf: (slot: Slot) => Words,
): Write[] {
  const writes: Write[] = [];
  for (const group of groups) {
    const { point, address } = group[0]!;
    const values = group.flatMap(wordsOf);
    const request = point.tables
      .flatMap((table) => WRITE_FUNCTIONS[table])
      .map((code) => ({ function: code, address, quantity: values.length, values }))
      .find((candidate) => accepts(device, candidate))!;
    const previous = writes.at(-1);
    const joined = previous && joinWrites(previous.request, request);
    if (joined && accepts(device, joined)) {
      writes[writes.length - 1] = { request: joined, slots: [...previous.slots, ...group] };
    } else {
      writes.push({ request, slots: group });
    }
  }
  return writes;
}

function joinWrites(first: ModbusRequest, second: ModbusRequest): ModbusRequest | undefined {
  const several = (write: ModbusRequest) =>
    WRITE_FUNCTIONS.coil.includes(write.function) ? 15 : 16;
  if (several(first) !== several(second) || lastOf(first) + 1 !== second.address) return undefined;
  const values = [...first.values!, ...second.values!];
  return { function: several(first), address: first.address, quantity: values.length, values };
}

function accepts(device: Description, request: ModbusRequest): boolean {
  return lastOf(request) <= reach(device, request.function, request.address);
}
