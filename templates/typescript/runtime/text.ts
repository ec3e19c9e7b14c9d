/** Turn bytes into strings, IPv4 addresses and MAC addresses, and back. */

import type { Point } from "./description.js";
import { InvalidValueError, invalid, show } from "./errors.js";

const IPV4 = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/;
const MAC = /^[0-9a-f]{2}([:-][0-9a-f]{2}){5}$/i;

export function isText(point: Point): boolean {
  return point.type === "string" || point.type === "ipv4" || point.type === "mac";
}

export function textOf(point: Point, bytes: readonly number[]): string {
  if (point.type === "ipv4") return bytes.join(".");
  if (point.type === "mac") return bytes.map((b) => b.toString(16).padStart(2, "0")).join(":");
  const end = [...bytes, 0].indexOf(0);
  const decoder = new TextDecoder(point.encoding, { ignoreBOM: true });
  return decoder.decode(Uint8Array.from(bytes.slice(0, end)));
}

export function bytesOfText(name: string, point: Point, value: unknown): number[] {
  if (point.type === "ipv4") {
    if (typeof value === "string" && IPV4.test(value)) return value.split(".").map(Number);
    throw invalid(name, "an IPv4 address such as 192.0.2.1", value);
  }
  if (point.type === "mac") {
    if (typeof value === "string" && MAC.test(value)) {
      return value.split(/[:-]/).map((pair) => parseInt(pair, 16));
    }
    throw invalid(name, "a MAC address such as 02:00:00:00:00:01", value);
  }
  if (typeof value !== "string" || /[\0\p{Surrogate}]/u.test(value)) {
    throw invalid(name, "well-formed text without NUL characters", value);
  }
  const bytes = point.encoding ? encodeGb18030(name, value) : new TextEncoder().encode(value);
  const room = 2 * (point.size ?? 1);
  if (bytes.length > room) {
    throw new InvalidValueError(
      `\`${name}\` holds ${room} bytes, and ${show(value)} takes ${bytes.length}`,
    );
  }
  return Array.from({ length: room }, (_, index) => bytes[index] ?? 0);
}

// GB 18030 numbers its four-byte codes. The first ones finish the basic plane, and the other planes
// follow in order from a later one.
const BASIC_PLANE_CODES = 39420;
const FIRST_SUPPLEMENTARY_CODE = 189000;

let basicPlane: Map<string, number[]> | undefined;

function encodeGb18030(name: string, text: string): number[] {
  return [...text].flatMap((character) => {
    const code = character.codePointAt(0)!;
    if (code < 0x80) return [code];
    if (code > 0xffff) return fourBytes(FIRST_SUPPLEMENTARY_CODE + code - 0x10000);
    const bytes = (basicPlane ??= invertDecoder()).get(character);
    if (!bytes) throw invalid(name, "text that gb18030 can hold", text);
    return bytes;
  });
}

/** JavaScript only decodes GB 18030, so decode every code once and look them up backwards. */
function invertDecoder(): Map<string, number[]> {
  const codes = Array.from({ length: BASIC_PLANE_CODES }, (_, index) => fourBytes(index));
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    for (let trail = 0x40; trail <= 0xfe; trail++) {
      if (trail !== 0x7f) codes.push([lead, trail]);
    }
  }
  const decoder = new TextDecoder("gb18030");
  return new Map(codes.map((bytes) => [decoder.decode(Uint8Array.from(bytes)), bytes]));
}

function fourBytes(index: number): number[] {
  return [
    0x81 + Math.floor(index / 12600),
    0x30 + (Math.floor(index / 1260) % 10),
    0x81 + (Math.floor(index / 10) % 126),
    0x30 + (index % 10),
  ];
}
