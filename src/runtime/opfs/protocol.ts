// What threads ask of the storage worker. It answers the requests of each port in turn.
import { messageOf } from "../../common/errors.ts";

export type SpillRequest =
  | { readonly kind: "write"; readonly path: string; readonly position: number; readonly bytes: Uint8Array }
  | { readonly kind: "read"; readonly path: string; readonly position: number; readonly length: number }
  | { readonly kind: "remove"; readonly path: string };

export interface SpillReply {
  /** What a read gave. */
  readonly bytes?: Uint8Array;
  /** Why the request failed. */
  readonly failure?: string;
}

/** Answers every request with the reason why there is no storage worker. */
export function refuseSpills(port: MessagePort, cause: unknown): void {
  const reply: SpillReply = { failure: `the worker for the origin's storage did not start: ${messageOf(cause)}` };
  port.onmessage = () => port.postMessage(reply);
}
