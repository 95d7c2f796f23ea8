export interface Origin {
  /** Who published it on the embedded broker, if that has users. */
  readonly user?: string;
  readonly maySpeakFor?: (sensor: string) => boolean;
  /** Whether the broker has kept it from an earlier time, and sends it to each new subscription. */
  readonly isRetained?: boolean;
}

/** Takes a message. It is acknowledged when the promise resolves, which they do in order. */
export type Receive = (topic: string, payload: Uint8Array, origin?: Origin) => Promise<void>;

/** What is retained on the status topic. */
export const STATUS = { online: '{"state":"online"}', offline: '{"state":"offline"}' };

/** Where live readings come from. */
export interface MessageSource {
  /** Where sensors publish, without any password. */
  readonly url: string;
  /** Why some readings, or all, cannot arrive at present. */
  readonly problem: string | undefined;
  /** Whether a sensor's silence is its own. */
  readonly isListening: boolean;
  /** Takes up a change of the feeds or the users. */
  refresh(): void;
  /** At QoS 1. Resolves when the broker has it. */
  publish(topic: string, payload: string): Promise<void>;
  close(): Promise<void>;
}
