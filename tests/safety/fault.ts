// Makes each call of some kind fail in turn.
import assert from "node:assert/strict";
import { QuernError } from "../../mod.ts";

/** Counts calls, and fails the one whose number is `failAt`. */
export class Fault {
  calls = 0;
  failAt = -1;

  strike() {
    if (this.calls++ === this.failAt) throw Object.assign(new Error("the disk is full"), { code: "ENOSPC" });
  }

  /** Runs `work` with no failure, and then sets each of the calls that it made to fail in turn. */
  async *eachCall(work: () => Promise<unknown>) {
    [this.calls, this.failAt] = [0, -1];
    await work();
    const count = this.calls;
    assert.ok(count > 0);
    for (let call = 0; call < count; call++) {
      [this.calls, this.failAt] = [0, call];
      yield `call ${call} of ${count}`;
    }
    this.failAt = -1;
  }
}

/** For `assert.rejects`: the error tells of the fault, and names the file. */
export function injected(kind: string, call: string) {
  return (error) => {
    assert.ok(error instanceof QuernError, `${call}: ${error}`);
    assert.equal(error.kind, kind, `${call}: ${error.message}`);
    assert.match(error.message, /the disk is full/);
    assert.ok(error.file, `${call}: ${error.message}`);
    return true;
  };
}
