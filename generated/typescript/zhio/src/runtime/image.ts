import { decode } from "./codec.js";
import {
  type Condition,
  type Constraint,
  type Description,
  type Named,
  type Slot,
  type Words,
  factorOf,
  gather,
  slotOf,
  slotsOf,
} from "./description.js";
import { isAmong } from "./scalars.js";
import type { Variants } from "./variants.js";

/** What some slots of a device hold, or would hold after a write. */
export class Image {
  readonly variants: Variants;
  readonly #device: Description;
  #words = new Map<string, Words>();

  constructor(device: Description, variants: Variants) {
    this.#device = device;
    this.variants = variants;
  }

  copy(): Image {
    const copy = new Image(this.#device, this.variants);
    copy.#words = new Map(this.#words);
    return copy;
  }

  get(slot: Slot): Words | undefined {
    return this.#words.get(slot.key);
  }

  set(slot: Slot, words: Words): void {
    this.#words.set(slot.key, words);
  }

  value(slot: Slot): unknown {
    return decode(this.variants.point(slot.name), this.get(slot)!, this.exponent(slot));
  }

  pointValue(name: string): unknown {
    return gather(slotsOf(this.#device, name), (slot) => this.value(slot));
  }

  /** The value of the slot's scale factor. */
  exponent(slot: Slot): unknown {
    const factor = factorOf(this.#device, slot);
    return factor ? this.value(factor) : 0;
  }

  /** The first thing that `rule` requires and does not get. */
  breach(rule: Constraint): Condition | undefined {
    const isMet = ({ point, field, among }: Condition) => {
      const value = this.value(slotOf(this.#device, point));
      return isAmong(field ? (value as Named<unknown> | null)?.[field] : value, among);
    };
    return rule.when.every(isMet) ? rule.require.find((condition) => !isMet(condition)) : undefined;
  }
}
