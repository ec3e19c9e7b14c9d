/** Choose the requests that read some slots, and find the slots in the replies. */

import type { Description, FunctionCode, Slot, Words } from "./description.js";
import type { ModbusRequest } from "./transport.js";

const READ_FUNCTION = { coil: 1, discrete: 2, holding: 3, input: 4 } as const;

/** Somewhere to read a slot. With `bit`, the slot is that bit of one register. */
interface Place extends ModbusRequest {
  readonly bit?: number;
}

/** The last address that one request with this function can reach from `address`, or else -1. */
export function reach(device: Description, code: FunctionCode, address: number): number {
  const { limit = 0, ranges = [] } = device.functions[code] ?? {};
  const range = ranges.find(([first, last]) => first <= address && address <= last);
  return range ? Math.min(range[1], address + limit - 1) : -1;
}

export function lastOf(request: ModbusRequest): number {
  return request.address + request.quantity - 1;
}

/** Everywhere the device shows `slot`, the preferred place first. */
function placesOf(device: Description, { point, channel, address, size }: Slot): Place[] {
  const places: Place[] = point.tables.map((table) => ({
    function: READ_FUNCTION[table],
    address,
    quantity: size,
  }));
  const word = point.mirror === undefined ? undefined : device.points[point.mirror];
  const bits = word?.tables.map((table) => ({
    function: READ_FUNCTION[table],
    address: word.address,
    quantity: 1,
    bit: channel! - 1,
  }));
  return [...places, ...(bits ?? [])];
}

/** Few requests that read `slots`: each takes the lowest unread one, and all else that it can. */
export function planReads(device: Description, slots: readonly Slot[]): ModbusRequest[] {
  const isAccepted = (place: Place) =>
    lastOf(place) <= reach(device, place.function, place.address);
  let unread = slots
    .map((slot) => placesOf(device, slot).filter(isAccepted))
    .sort((a, b) => a[0]!.address - b[0]!.address);
  const requests: ModbusRequest[] = [];
  while (unread.length > 0) {
    const { request, rest } = unread[0]!
      .map((start) => widen(device, start, unread))
      .reduce((best, other) => (other.rest.length < best.rest.length ? other : best));
    requests.push(request);
    unread = rest;
  }
  return requests.sort((a, b) => a.function - b.function || a.address - b.address);
}

/** The request from `start` on that reads the most, and the slots that it leaves unread. */
function widen(device: Description, start: Place, unread: readonly Place[][]) {
  const { function: code, address } = start;
  const quantity = reach(device, code, address) + 1 - address;
  const rest: Place[][] = [];
  let last = address;
  for (const places of unread) {
    const place = places.find((place) => holds({ function: code, address, quantity }, place));
    if (place) last = Math.max(last, lastOf(place));
    else rest.push(places);
  }
  return { request: { function: code, address, quantity: last + 1 - address }, rest };
}

function holds(request: ModbusRequest, place: Place): boolean {
  return (
    request.function === place.function &&
    request.address <= place.address &&
    lastOf(place) <= lastOf(request)
  );
}

/** The words of `slot`. They all come from one reply, so no value is half old and half new. */
export function wordsOf(
  device: Description,
  slot: Slot,
  replies: readonly (readonly [ModbusRequest, Words])[],
): Words {
  for (const place of placesOf(device, slot)) {
    const found = replies.find(([request]) => holds(request, place));
    if (!found) continue;
    const at = place.address - found[0].address;
    const words = found[1].slice(at, at + place.quantity);
    return place.bit === undefined ? words : [(words[0]! >> place.bit) & 1];
  }
  throw new Error(`no request of the plan reads \`${slot.key}\``);
}
