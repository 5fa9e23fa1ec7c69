// Keeps many requests in flight for a remote scan, so that their round trips overlap each other and the decoding.
import { onAbort } from "../../common/until_aborted.ts";
import type { FilePart } from "../../formats/file_scan.ts";
import { rangesOfPart } from "../../formats/read_part.ts";
import type { ReadableFile } from "../../fs/file_system.ts";
import { PrefetchedFile } from "../../fs/prefetched_file.ts";
import type { Label, QueryThread } from "../query_thread.ts";

/** The requests that the calling thread keeps in flight. It must do without workers, which may start late or never. */
const THREAD_REQUESTS = 12;
/** What all workers keep in flight between them. */
const WORKER_REQUESTS = 48;

const MIN_PIECE_BYTES = 2 ** 17;
const MAX_PIECE_BYTES = 2 ** 21;

/** Opens the file of a part. */
export type OpenPart = (part: FilePart, signal: AbortSignal) => Promise<ReadableFile>;

/** A morsel that this thread has claimed. */
interface Claim {
  readonly morsel: number;
  readonly opening: Promise<PrefetchedFile>;
  file?: PrefetchedFile;
  /** Whether its reader has the file, and so will close it. */
  isTaken?: boolean;
}

/**
 * One thread's window over the pieces of its morsels, which it claims early to fill it. A piece enters when its request
 * starts and leaves when it has been read, so the window bounds both the requests and the memory.
 */
export class ReadAhead {
  readonly #thread: QueryThread;
  readonly #label: Label;
  readonly #parts: readonly FilePart[];
  readonly #open: OpenPart;
  readonly #pieceBytes: number;
  readonly #stopper: AbortController = new AbortController();
  /** The morsel that is being read, and those after it. */
  readonly #claims: Claim[] = [];
  #unclaimed: Iterator<number> = [].values();
  #maxWindow: number;
  #window: number = 0;
  #maxClaims: number = 0;

  constructor(thread: QueryThread, label: Label, parts: readonly FilePart[], open: OpenPart) {
    this.#thread = thread;
    this.#label = label;
    this.#parts = parts;
    this.#open = open;
    const workerShare = Math.ceil(WORKER_REQUESTS / thread.environment.settings["execution.target_partitions"]);
    const requests = thread.workerIndex === 0 ? THREAD_REQUESTS : Math.min(THREAD_REQUESTS, workerShare);
    this.#pieceBytes = Math.max(MIN_PIECE_BYTES, Math.min(MAX_PIECE_BYTES, Math.floor(thread.workBytes / requests)));
    this.#maxWindow = Math.max(1, Math.min(requests, Math.floor(thread.workBytes / this.#pieceBytes)));
  }

  /** The same morsels, in order. Where the reader `mayStopEarly`, the window starts small and grows as it reads on. */
  *schedule(morsels: Iterable<number>, mayStopEarly: boolean): Generator<number> {
    const { signal } = this.#thread;
    signal.throwIfAborted();
    const stopWatching = onAbort(signal, () => this.#stopper.abort(signal.reason));
    const reservation = this.#thread.reservation(this.#label);
    try {
      const scanBytes = this.#parts.reduce((sum, { split }) => sum + split.byteCount, 0);
      reservation.resize(Math.min(scanBytes, this.#maxWindow * this.#pieceBytes));
    } catch {
      // With no memory to spare, the scan fetches only what it is about to read.
      this.#maxWindow = 1;
    }
    this.#unclaimed = morsels[Symbol.iterator]();
    this.#window = mayStopEarly ? 1 : this.#maxWindow;
    this.#maxClaims = mayStopEarly ? 1 : this.#maxWindow;
    try {
      for (this.#fill(); this.#claims.length > 0; this.#fill()) {
        yield this.#claims[0].morsel;
        closeUnlessTaken(this.#claims.shift()!);
        this.#maxClaims = Math.min(this.#maxWindow, 2 * this.#maxClaims);
        signal.throwIfAborted();
      }
    } finally {
      stopWatching();
      this.#stopper.abort();
      this.#claims.splice(0).forEach(closeUnlessTaken);
      reservation.resize(0);
    }
  }

  /** The file of the morsel that `schedule` gave last. The caller closes it. */
  takeFile(): Promise<ReadableFile> {
    this.#claims[0].isTaken = true;
    return this.#claims[0].opening;
  }

  /** Starts requests, the soonest needed first, and claims more morsels while there is room. */
  #fill(): void {
    if (this.#stopper.signal.aborted) return;
    let room = this.#claims.reduce((left, { file }) => left - (file?.heldCount ?? 0), this.#window);
    for (let i = 0; room > 0 && i < this.#maxClaims; i++) {
      const claim = this.#claims[i] ?? this.#claimNext();
      if (claim === undefined) return;
      if (claim.file) {
        while (room > 0 && claim.file.fetchNext()) room--;
      } else {
        room -= Math.ceil(this.#parts[claim.morsel].split.byteCount / this.#pieceBytes);
      }
    }
  }

  #claimNext(): Claim | undefined {
    const next = this.#unclaimed.next();
    if (next.done) return undefined;
    const claim: Claim = { morsel: next.value, opening: this.#prefetched(this.#parts[next.value]) };
    this.#claims.push(claim);
    // A failure is reported when the morsel's turn comes.
    claim.opening.then((file) => {
      claim.file = file;
      this.#fill();
    }, () => {});
    return claim;
  }

  async #prefetched(part: FilePart): Promise<PrefetchedFile> {
    const file = await this.#open(part, this.#stopper.signal);
    // The reader will meet the same failure, and say where it is.
    const ranges = await rangesOfPart(file, part).catch(() => []);
    return new PrefetchedFile(file, ranges, this.#pieceBytes, () => {
      this.#window = Math.min(this.#maxWindow, this.#window + 1);
      this.#fill();
    });
  }
}

function closeUnlessTaken({ opening, isTaken }: Claim): void {
  if (!isTaken) opening.then((file) => file.close()).catch(() => {});
}
