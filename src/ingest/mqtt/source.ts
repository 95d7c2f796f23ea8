/** Takes a message. It is acknowledged when the promise resolves, which they do in order. */
export type Receive = (topic: string, payload: Uint8Array) => Promise<void>;

/** Where live readings come from. */
export interface MessageSource {
  /** Where sensors publish, without any password. */
  readonly url: string;
  /** Why no readings can arrive at present, if so. */
  readonly problem: string | undefined;
  close(): Promise<void>;
}
