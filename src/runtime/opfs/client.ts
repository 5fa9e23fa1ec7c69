// Spill files in a browser, which the storage worker keeps. No thread blocks on it: writes go on behind the query's
// back, and a read makes the query's next pause last until the bytes have come.
import { QuernError } from "../../common/errors.ts";
import type { Pausing } from "../../common/pausing.ts";
import { pauseUntil } from "../event_loop.ts";
import type { SpillFiles } from "../spill_files.ts";
import type { SpillReply, SpillRequest } from "./protocol.ts";

/** A thread that is so far ahead of the disk waits for it. */
const MAX_UNWRITTEN_BYTES = 16 * 2 ** 20;

export class OpfsSpillFiles implements SpillFiles {
  readonly #connect: (port: MessagePort) => void;
  #port: MessagePort | undefined;
  /** Who waits for each reply, the oldest first. */
  readonly #waiting: ((reply: SpillReply) => void)[] = [];
  #lastReply: Promise<unknown> | undefined;
  #unwrittenBytes: number = 0;
  /** The last write that failed. Its query would learn of it from a read too, but might write much more first. */
  #failed: { readonly path: string; readonly failure: string } | undefined;

  /** `connect` takes a port to the storage worker. It is called at the first write. */
  constructor(connect: (port: MessagePort) => void) {
    this.#connect = connect;
  }

  write(path: string, position: number, source: Uint8Array): void {
    if (this.#failed?.path === path) throw cannotSpill(this.#failed.failure);
    const [bytes, { length }] = [source.slice(), source];
    const written = this.#send({ kind: "write", path, position, bytes }, [bytes.buffer]).then(({ failure }) => {
      this.#unwrittenBytes -= length;
      if (failure !== undefined) this.#failed = { path, failure };
    });
    if ((this.#unwrittenBytes += length) > MAX_UNWRITTEN_BYTES) pauseUntil(written);
  }

  read(path: string, position: number, target: Uint8Array): Pausing<void> {
    let reply: SpillReply | undefined;
    const arrival = this.#send({ kind: "read", path, position, length: target.length }).then((sent) => reply = sent);
    return (function* (): Pausing<void> {
      while (reply === undefined) yield pauseUntil(arrival);
      if (reply.failure !== undefined) throw cannotSpill(reply.failure);
      target.set(reply.bytes!);
    })();
  }

  remove(path: string): void {
    this.#send({ kind: "remove", path });
  }

  flush(): Promise<unknown> | undefined {
    return this.#lastReply;
  }

  #send(request: SpillRequest, transfer: ArrayBuffer[] = []): Promise<SpillReply> {
    if (this.#port === undefined) {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => this.#waiting.shift()!(data);
      this.#port = port1;
      this.#connect(port2);
    }
    this.#port.postMessage(request, transfer);
    const reply = new Promise<SpillReply>((resolve) => this.#waiting.push(resolve));
    // It must not keep what was read.
    this.#lastReply = reply.then(() => {});
    return reply;
  }
}

function cannotSpill(failure: string): QuernError {
  const details = { option: "memoryLimit", hint: "Raise memoryLimit." };
  return new QuernError(
    "resources",
    `The query needs more memory than the limit, and cannot spill: ${failure}`,
    details,
  );
}
