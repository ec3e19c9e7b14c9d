/** Build the objects that a driver has for its points. `points.ts` gives their types. */

import { channelOf } from "./codec.js";
import { type Named, channelsOf, slotOf, slotsOf } from "./description.js";
import { invalid } from "./errors.js";
import type { Session } from "./session.js";

/** A point, a channel or a field. */
interface Part {
  readonly name: string;
  read(): Promise<unknown>;
  write(value: unknown): Promise<void>;
  unit(): string | undefined;
}

export function accessorOf(session: Session, name: string): object {
  const { device } = session;
  const point = device.points[name]!;
  const slots = slotsOf(device, name);
  const whole: Part = {
    name,
    read: async () => (await session.read(slots)).pointValue(name),
    write: (value) => session.write({ [name]: value ?? null }),
    unit: () => session.variants.settled(name)?.unit || undefined,
  };

  const expose = (part: Part) => ({
    ...(point.access !== "w" && { read: part.read }),
    ...(point.access !== "r" && { write: part.write }),
    get unit() {
      return part.unit();
    },
  });

  const exposeWithFields = (part: Part) => {
    if (!point.fields) return expose(part);
    const { unit: _, ...methods } = expose(part);
    if (point.access === "w") return methods;
    const fields = Object.entries(point.fields).map(([key, { unit }]) => [
      key,
      Object.freeze(expose({ ...partOf(part, key, `.${key}`), unit: () => unit })),
    ]);
    const update = point.access === "rw" && { update: part.write };
    return { ...methods, ...update, ...Object.fromEntries(fields) };
  };

  if (point.count === undefined) return Object.freeze(exposeWithFields(whole));
  const channels = Object.fromEntries(
    channelsOf(point).map((number) => {
      const part = partOf(whole, number, `[${number}]`);
      if (!point.packed) {
        const slot = slotOf(device, name, number);
        part.read = async () => (await session.read([slot])).value(slot);
      }
      return [number, Object.freeze(exposeWithFields(part))];
    }),
  );
  const channel = (number: number) => channels[channelOf(name, point, number)];
  return Object.freeze(Object.assign(expose(whole), channels, { count: point.count, channel }));
}

function partOf(whole: Part, key: string | number, suffix: string): Part {
  const name = whole.name + suffix;
  return {
    name,
    read: async () => ((await whole.read()) as Named<unknown> | null)?.[key] ?? null,
    write: async (value) => {
      // Inside an object these would mean "leave it as it is".
      if (value === undefined || value === null) throw invalid(name, "a value", value);
      await whole.write({ [key]: value });
    },
    unit: whole.unit,
  };
}
