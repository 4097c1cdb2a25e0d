// UTF-8 with flaws: cut in the middle of a character, or with bytes of an older encoding pasted in.
import { decode } from "../model/encodings.js";

/** `body` without an unfinished character at its end. */
export function withoutCutCharacter(body: Buffer): Buffer {
  let lead = body.length - 1;
  while (lead > body.length - 3 && (body[lead] & 0xc0) === 0x80) lead--;
  return lead >= 0 && lengthFromLead(body[lead]) > body.length - lead ? body.subarray(0, lead) : body;
}

/** Whether sound multi-byte characters are at least as many as stray bytes. Other encodings seldom form any. */
export function isMostlyUtf8(body: Buffer): boolean {
  let characters = 0;
  let strays = 0;
  for (let index = 0; index < body.length; index++) {
    if (body[index] < 0x80) continue;
    const length = characterLength(body, index);
    if (length === 0) strays++;
    else {
      characters++;
      index += length - 1;
    }
  }
  return characters > 0 && characters >= strays;
}

let strayReadings: Buffer[] | undefined;

/** Keeps the sound characters, and reads each stray byte as windows-1252. */
export function repairUtf8(body: Buffer): Buffer {
  strayReadings ??= Array.from({ length: 0x80 }, (_, low) =>
    Buffer.from(decode(Buffer.of(0x80 + low), "windows-1252")),
  );
  const repaired = Buffer.allocUnsafeSlow(body.length * 3);
  let written = 0;
  for (let index = 0; index < body.length; ) {
    const length = body[index] < 0x80 ? 1 : characterLength(body, index);
    if (length === 0) for (const byte of strayReadings[body[index++] - 0x80]) repaired[written++] = byte;
    else for (const end = index + length; index < end; ) repaired[written++] = body[index++];
  }
  return repaired.subarray(0, written);
}

function lengthFromLead(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 0;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The length of the well-formed multi-byte character at `index`, or 0. */
function characterLength(body: Buffer, index: number): number {
  const lead = body[index];
  const length = lengthFromLead(lead);
  for (let next = 1; next < length; next++) if ((body[index + next] & 0xc0) !== 0x80) return 0;
  const second = body[index + 1];
  const overlong = (lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90);
  const noScalarValue = (lead === 0xed && second > 0x9f) || (lead === 0xf4 && second > 0x8f);
  return overlong || noScalarValue ? 0 : length;
}
