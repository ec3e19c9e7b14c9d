/** Reads and writes of one device. Each holds the transport from its first request to its last. */

import { channelOf, decode, encode, entriesOf, needsCurrent } from "./codec.js";
import {
  type Condition,
  type Constraint,
  type Description,
  type Named,
  type Slot,
  type Words,
  factorOf,
  isRow,
  slotOf,
} from "./description.js";
import { InvalidValueError, LinkError, invalid } from "./errors.js";
import { type Peer, exchange } from "./exchange.js";
import { planReads, wordsOf } from "./read-plan.js";
import { isAmong } from "./scalars.js";
import { type ModbusRequest, type Transport, inTurn } from "./transport.js";
import { Variants } from "./variants.js";
import { groupsOf, planWrites } from "./write-plan.js";

export interface DeviceOptions<Variant extends string = string> {
  /** The unit id. The default is 1. */
  readonly unit?: number;
  /** The order code, for what the model id does not tell. */
  readonly variant?: Variant;
  /** Whether to check the model id before the first write. The default is true. */
  readonly verify?: boolean;
}

/** The words of some slots, by key. */
type Image = Map<string, Words>;
type Change = readonly [Slot, unknown];

export class Session {
  readonly device: Description;
  readonly #peer: Peer;
  readonly #verifies: boolean;
  readonly #declared: Variants;
  #identified: Variants | undefined;

  constructor(device: Description, transport: Transport, options: DeviceOptions) {
    const { unit = 1, variant, verify = true } = options;
    if (typeof transport?.request !== "function") {
      throw invalid("transport", "a Transport, such as `modbusSerial(client)`", transport);
    }
    if (!Number.isInteger(unit) || unit < 0 || unit > 255) throw invalid("unit", "0 to 255", unit);
    this.device = device;
    this.#peer = { device, transport, unit };
    this.#verifies = verify;
    this.#declared = Variants.of(device, variant);
  }

  get variants(): Variants {
    return this.#identified ?? this.#declared;
  }

  /** Reads `slots`, by `plan` if there is one, and resolves to a way to look their values up. */
  read(slots: readonly Slot[], plan?: readonly ModbusRequest[]): Promise<(slot: Slot) => unknown> {
    return inTurn(this.#peer.transport, async () => {
      if (slots.some(({ name }) => !this.variants.settled(name))) await this.#identify();
      const factors = slots.flatMap((slot) => factorOf(this.device, slot) ?? []);
      const image = await this.#fetch([...slots, ...factors], plan);
      const values = new Map(slots.map((slot) => [slot.key, this.#valueOf(slot, image)]));
      return (slot) => values.get(slot.key);
    });
  }

  /** Validates all of `values`, which are by point, and only then writes any. */
  async write(values: unknown): Promise<void> {
    const changes = this.#changesOf(values);
    // What is wrong whatever the device holds is refused before any request.
    for (const [slot, value] of changes) {
      const point = this.variants.settled(slot.name);
      if (point && !point.scaleFactor && !needsCurrent(point, value))
        encode(slot.key, point, value);
    }
    if (changes.length > 0) await inTurn(this.#peer.transport, () => this.#write(changes));
  }

  /** Reads the model id afresh, and throws a `WrongModelError` if it is another model's. */
  verify(): Promise<void> {
    return inTurn(this.#peer.transport, () => {
      this.#identified = undefined;
      return this.#identify();
    });
  }

  /** The model id of whatever is there. */
  async readModelId(): Promise<unknown> {
    const slot = slotOf(this.device, this.device.identity!.point);
    return decode(slot.point, (await this.#fetch([slot])).get(slot.key)!);
  }

  /** Takes the device to have this model id, or throws a `WrongModelError`. */
  accept(modelId: unknown): void {
    this.#identified = this.#declared.withModelId(modelId);
  }

  async #identify(): Promise<void> {
    if (this.device.identity && !this.#identified) this.accept(await this.readModelId());
  }

  #changesOf(values: unknown): Change[] {
    return entriesOf(this.device.name, "point", values).flatMap(([name, value]): Change[] => {
      const point = this.device.points[name];
      if (!point?.access?.includes("w")) {
        throw new InvalidValueError(`${this.device.name} has no writable point \`${name}\``);
      }
      const parts: Change[] = isRow(point)
        ? entriesOf(name, "channel", value).map(([key, part]) => [
            slotOf(this.device, name, channelOf(name, point, key)),
            part,
          ])
        : [[slotOf(this.device, name), value]];
      if (!point.packed && !point.fields) return parts;
      // The copy is what gets written, even if the caller changes the object while this waits.
      return parts.flatMap(([slot, part]): Change[] => {
        const given = entriesOf(slot.key, point.packed ? "channel" : "field", part);
        return given.length > 0 ? [[slot, Object.fromEntries(given)]] : [];
      });
    });
  }

  async #write(changes: readonly Change[]): Promise<void> {
    const slots = changes.map(([slot]) => slot);
    if (this.#verifies || slots.some(({ name }) => !this.variants.settled(name))) {
      await this.#identify();
    }
    const groups = groupsOf(this.device, slots);
    const rules = this.variants.constraints.filter((rule) =>
      conditionsOf(rule).some(({ point }) => slots.some(({ name }) => name === point)),
    );
    const image = await this.#fetch(this.#needs(changes, groups, rules));
    // A scale factor goes first, since what is written along with it takes its new value.
    const isScaled = ([slot]: Change) => Number(slot.point.scaleFactor !== undefined);
    for (const [slot, value] of [...changes].sort((a, b) => isScaled(a) - isScaled(b))) {
      const point = this.variants.point(slot.name);
      const words = encode(
        slot.key,
        point,
        value,
        image.get(slot.key),
        this.#exponent(slot, image),
      );
      image.set(slot.key, words);
    }
    for (const rule of rules) this.#check(rule, image);
    const requests = planWrites(this.device, groups, (slot) => image.get(slot.key)!);
    for (const [index, request] of requests.entries()) {
      await this.#exchange(request, requests.slice(0, index));
    }
  }

  /** The slots to read before `changes` can be encoded, checked and sent. */
  #needs(changes: readonly Change[], groups: Slot[][], rules: readonly Constraint[]): Slot[] {
    const partial = changes.filter(([slot, value]) => needsCurrent(slot.point, value));
    const [unreadable] = partial.find(([slot]) => slot.point.access === "w") ?? [];
    if (unreadable) {
      throw new InvalidValueError(`\`${unreadable.key}\` is write-only, so give all of it at once`);
    }
    const given = new Set(changes.map(([slot]) => slot.key));
    const others = [
      ...groups.flat(),
      ...changes.flatMap(([slot]) => factorOf(this.device, slot) ?? []),
      ...rules.flatMap(conditionsOf).map(({ point }) => slotOf(this.device, point)),
    ];
    return [...partial.map(([slot]) => slot), ...others.filter(({ key }) => !given.has(key))];
  }

  #check(rule: Constraint, image: Image): void {
    const isMet = ({ point, field, among }: Condition) => {
      const value = this.#valueOf(slotOf(this.device, point), image);
      return isAmong(field ? (value as Named<unknown> | null)?.[field] : value, among);
    };
    const broken = rule.when.every(isMet) && rule.require.find((condition) => !isMet(condition));
    if (broken) {
      const name = broken.field ? `${broken.point}.${broken.field}` : broken.point;
      throw new InvalidValueError(`\`${name}\` would break a rule of the device: ${rule.reason}`);
    }
  }

  #valueOf(slot: Slot, image: Image): unknown {
    return decode(
      this.variants.point(slot.name),
      image.get(slot.key)!,
      this.#exponent(slot, image),
    );
  }

  #exponent(slot: Slot, image: Image): unknown {
    const factor = factorOf(this.device, slot);
    return factor ? this.#valueOf(factor, image) : 0;
  }

  async #fetch(slots: readonly Slot[], plan?: readonly ModbusRequest[]): Promise<Image> {
    const replies: [ModbusRequest, Words][] = [];
    for (const request of plan ?? planReads(this.device, slots)) {
      replies.push([request, await this.#exchange(request)]);
    }
    return new Map(slots.map((slot) => [slot.key, wordsOf(this.device, slot, replies)]));
  }

  async #exchange(request: ModbusRequest, done?: readonly ModbusRequest[]): Promise<Words> {
    try {
      return await exchange(this.#peer, request, done);
    } catch (error) {
      // Whatever answers after an outage may be another device.
      if (error instanceof LinkError) this.#identified = undefined;
      throw error;
    }
  }
}

function conditionsOf(rule: Constraint): Condition[] {
  return [...rule.when, ...rule.require];
}
