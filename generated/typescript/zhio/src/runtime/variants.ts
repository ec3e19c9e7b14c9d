/** Narrow a model down to the order codes that it may be, and see what those agree on. */

import type { Constraint, Description, Option, Point, Scalar } from "./description.js";
import { InvalidValueError, WrongModelError, hex, invalid, show } from "./errors.js";
import { isAmong } from "./scalars.js";

export class Variants {
  readonly #device: Description;
  readonly #name: string;
  /** The options of each order code that the device may be. */
  readonly #candidates: readonly (readonly Option[])[];

  private constructor(
    device: Description,
    name: string,
    candidates: readonly (readonly Option[])[],
  ) {
    this.#device = device;
    this.#name = name;
    this.#candidates = candidates;
  }

  /** Every order code of a model, or just `code`, in any case. */
  static of(device: Description, code?: string): Variants {
    const all = Object.entries(device.variants ?? {});
    const chosen = all.filter(([known]) => !code || known.toUpperCase() === code.toUpperCase());
    if (code && chosen.length === 0)
      throw invalid("variant", `an order code of ${device.name}`, code);
    const candidates = chosen.map(([, names]) => names.map((name) => device.options![name]!));
    return new Variants(device, code || device.name, all.length > 0 ? candidates : [[]]);
  }

  /** The order codes that have this model id, or a `WrongModelError`. */
  withModelId(modelId: unknown): Variants {
    const fitting = this.#candidates.filter((options) => isAmong(modelId, this.#idOf(options)));
    if (fitting.length > 0) return new Variants(this.#device, this.#name, fitting);
    const expected = new Set(
      this.#candidates.flatMap((options) => this.#idOf(options)).map(showId),
    );
    const own = `${this.#name} has ${[...expected].join(" or ")}`;
    throw new WrongModelError(
      `the device has the model id ${showId(modelId)}, but ${own}`,
      modelId,
    );
  }

  #idOf(options: readonly Option[]): Scalar[] {
    const id = options.find((option) => option.modelId !== undefined)?.modelId;
    return [id ?? this.#device.identity?.value ?? []].flat();
  }

  /** The point with its scaling, or `undefined` while the order codes disagree on that. */
  settled(name: string): Point | undefined {
    const point = this.#device.points[name]!;
    const [first, ...others] = this.#candidates.map(
      (options) => options.find((option) => option.points?.[name])?.points![name] ?? point,
    );
    const { linear = [1n, 0n, 1n], unit = "" } = first!;
    const agree = others.every(
      (other) => String(other.linear) === String(first!.linear) && other.unit === first!.unit,
    );
    if (!agree) return undefined;
    return first === point ? point : { ...point, linear, unit };
  }

  point(name: string): Point {
    const point = this.settled(name);
    if (point) return point;
    throw new InvalidValueError(
      `the scale of \`${name}\` depends on the order code; give the option \`variant\``,
    );
  }

  /** The constraints that hold whichever order code the device is. */
  get constraints(): Constraint[] {
    const shared = this.#candidates.reduce((a, b) => a.filter((option) => b.includes(option)));
    return [this.#device, ...shared].flatMap(({ constraints = [] }) => constraints);
  }
}

export function showId(id: unknown): string {
  return (typeof id === "number" || typeof id === "bigint") && id >= 0 ? hex(id) : show(id);
}
