// The parent's end of the conversation with child.mjs.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(new URL("child.mjs", import.meta.url));

export class ChildProcess {
  running = true;
  /** The most memory that it has had resident, in megabytes. */
  peak = 0;
  #process;
  #ended;
  #onReply = () => {};

  /** @param {string[]} command runs the script that is put after it */
  constructor([program, ...args]) {
    this.#process = spawn(program, [...args, SCRIPT], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    // Writing to a process that has died fails too, but its death is the better message.
    this.#process.stdin.on("error", () => {});
    this.#ended = new Promise((resolve) => {
      this.#process.on("error", (error) => resolve(error.message));
      this.#process.on(
        "close",
        (code, signal) => resolve(`the process ended with ${signal ?? `code ${code}`}`),
      );
    }).then((error) => {
      this.running = false;
      this.#onReply({ error });
    });
    createInterface({ input: this.#process.stdout }).on("line", (line) => {
      if (!line.startsWith("{")) return console.error(line);
      const reply = JSON.parse(line);
      this.peak = reply.peak;
      this.#onReply(reply);
    });
  }

  /** Sends a request, and ends the process if it has no reply in time. */
  ask(request, argument, seconds) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#onReply = () => {};
        this.stop().then(() => reject(new Error(`no answer within ${seconds} s`)));
      }, seconds * 1000);
      this.#onReply = ({ value, error }) => {
        clearTimeout(timer);
        if (error === undefined) resolve(value);
        else reject(new Error(error));
      };
      this.#process.stdin.write(`${JSON.stringify({ request, argument })}\n`);
    });
  }

  async stop() {
    this.#process.kill("SIGKILL");
    await this.#ended;
  }
}
