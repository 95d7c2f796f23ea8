export interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer | AsyncIterable<string>;
  readonly headers?: Readonly<Record<string, string>>;
}

export function json(status: number, value: unknown): Reply {
  return { status, type: 'application/json', body: JSON.stringify(value) };
}

/** A request's own fault, with the status that answers it. */
export class ApiFault extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers?: Reply['headers'],
  ) {
    super(message);
  }
}
