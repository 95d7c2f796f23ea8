// Times and lengths as text. A day has millions of them, and a string for each would take longer than solving its waves.

const [ZERO, MINUS, POINT] = [...'0-.'].map((character) => character.charCodeAt(0));
/** In bytes. It doubles whenever it must. */
const FIRST_CAPACITY = 256;
/** A sign, a point, and the digits of the largest whole number of millionths that is exact. */
const LONGEST_NUMBER = 18;

/** Builds a text of ASCII characters as bytes. */
export class TextBuilder {
  private bytes = new Uint8Array(FIRST_CAPACITY);
  private length = 0;
  /** Neighbouring samples share their minute. */
  private minute = { start: Number.NaN, text: '' };
  private readonly decoder = new TextDecoder();

  /** Gives the text, and starts another. */
  take(): string {
    const text = this.decoder.decode(this.bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }

  add(text: string): this {
    const bytes = this.roomFor(text.length);
    for (let i = 0; i < text.length; i++) bytes[this.length + i] = text.charCodeAt(i);
    this.length += text.length;
    return this;
  }

  /** To the millionth, as the shortest decimal. An unknown number adds nothing. */
  addNumber(value: number | null | undefined): this {
    if (value === null || value === undefined) return this;
    const millionths = Math.round(1e6 * value);
    if (!Number.isSafeInteger(millionths)) return this.add(String(value));

    const bytes = this.roomFor(LONGEST_NUMBER);
    if (millionths < 0) bytes[this.length++] = MINUS;
    const whole = Math.floor(Math.abs(millionths) / 1e6);
    const fraction = Math.abs(millionths) - 1e6 * whole;
    if (whole < 10) bytes[this.length++] = ZERO + whole;
    else this.add(String(whole));
    if (fraction === 0) return this;

    bytes[this.length++] = POINT;
    this.addDigits(fraction, 6);
    while (bytes[this.length - 1] === ZERO) this.length--;
    return this;
  }

  /** ISO 8601 in UTC, with microseconds where the time has them. */
  addIsoTime(time: number): this {
    const start = 60_000 * Math.floor(time / 60_000);
    if (start !== this.minute.start) this.minute = { start, text: new Date(start).toISOString().slice(0, -7) };
    const second = Math.floor((time - start) / 1000);
    const microseconds = Math.min(999_999, Math.round(1000 * (time - start - 1000 * second)));

    this.add(this.minute.text).addDigits(second, 2).add('.');
    if (microseconds % 1000 === 0) this.addDigits(microseconds / 1000, 3);
    else this.addDigits(microseconds, 6);
    return this.add('Z');
  }

  /** A whole number of up to nine digits, with zeros before it. */
  private addDigits(value: number, count: number): this {
    const bytes = this.roomFor(count);
    for (let place = count - 1, rest = value | 0; place >= 0; place--, rest = (rest / 10) | 0) {
      bytes[this.length + place] = ZERO + (rest % 10);
    }
    this.length += count;
    return this;
  }

  private roomFor(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) this.grow(2 * (this.length + count));
    return this.bytes;
  }

  private grow(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.bytes);
    this.bytes = bytes;
  }
}

const builder = new TextBuilder();

export function secondsText(time: number): string {
  return builder.addNumber(time / 1000).take();
}

export function isoTime(time: number): string {
  return builder.addIsoTime(time).take();
}
