/** The types of a driver's points. */

import type { Unlisted } from "./scalars.js";

export interface Readable<T> {
  /** Reads the value from the device. */
  read(): Promise<T>;
}

export interface Writable<T> {
  /** Validates the value, and writes it to the device once. */
  write(value: T): Promise<void>;
}

export interface Updatable<T> {
  /** Writes these fields. The others keep their value. */
  update(fields: T): Promise<void>;
}

export interface Measured {
  /** The unit of the value. Where it depends on the model id, it is known after the first read. */
  readonly unit: string | undefined;
}

/** What may be written where `T` is read. */
export type Input<T> = T extends null | Unlisted
  ? never
  : T extends bigint
    ? T | number
    : T extends object
      ? { readonly [K in Unconditional<T>]: Input<T[K]> } & {
          readonly [K in Exclude<keyof T, Unconditional<T>>]?: Input<T[K]> | null;
        }
      : T;

type Unconditional<T> = { [K in keyof T]: null extends T[K] ? never : K }[keyof T];

export interface ReadOnly<T> extends Readable<T>, Measured {}
export interface WriteOnly<T> extends Writable<Input<T>>, Measured {}
export interface ReadWrite<T> extends Readable<T>, Writable<Input<T>>, Measured {}

/** A field of a point that is missing is missing too. */
type FieldOf<T, K extends keyof NonNullable<T>> = NonNullable<T>[K] | Extract<T, null>;

export type ReadOnlyFields<T> = Readable<Readonly<T>> & {
  readonly [K in keyof NonNullable<T>]: ReadOnly<FieldOf<T, K>>;
};
export type WriteOnlyFields<T> = Writable<Input<T>>;
export type ReadWriteFields<T> = Readable<Readonly<T>> &
  Writable<Input<T>> &
  Updatable<Partial<Input<T>>> & {
    readonly [K in keyof NonNullable<T>]: ReadWrite<FieldOf<T, K>>;
  };

/** The numbers from 1 to `Count`, or any number if that is `number`. */
export type Channel<Count extends number, Below extends number[] = [0]> = number extends Count
  ? number
  : Below["length"] extends Count
    ? Exclude<Below[number], 0> | Count
    : Channel<Count, [...Below, Below["length"]]>;

/** Something for each channel, by the number on its terminal. */
export type ByChannel<Count extends number, T> = { readonly [N in Channel<Count>]: T };

/** A row of points. A write of the row takes any of its channels, and leaves the others alone. */
export type Channels<Count extends number, P> = ByChannel<Count, P> &
  Measured & {
    readonly count: Count;
    /** The channel with a number that is only known at run time. */
    channel(number: number): P;
  } & (P extends Readable<infer T> ? Readable<ByChannel<Count, T>> : unknown) &
  (ChangeOf<P> extends never ? unknown : Writable<Partial<ByChannel<Count, ChangeOf<P>>>>);

type ChangeOf<P> = P extends Updatable<infer T> ? T : P extends Writable<infer T> ? T : never;

/** The value of every readable point of a driver. */
export type State<D> = {
  readonly [K in keyof D as D[K] extends Readable<unknown> ? K : never]: D[K] extends Readable<
    infer T
  >
    ? T
    : never;
};

/** New values for any of the writable points of a driver. */
export type Changes<D> = {
  readonly [K in keyof D as D[K] extends Writable<never> ? K : never]?: ChangeOf<D[K]>;
};
