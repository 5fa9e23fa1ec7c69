// The entry point of a worker thread.
import { recycle } from "../../formats/segment_memory.ts";
import { BUILTIN_FUNCTIONS } from "../../functions/builtins.ts";
import { prepareBuiltinModules } from "../../runtime/builtin_module.ts";
import { hasLocalFiles } from "../../runtime/host.ts";
import { OpfsSpillFiles } from "../../runtime/opfs/client.ts";
import { serveSpills } from "../../runtime/opfs/server.ts";
import { LOCAL_SPILL_FILES } from "../../runtime/spill_files.ts";
import { parentPort } from "../../runtime/threads.ts";
import { webParentPort } from "../../runtime/web_workers.ts";
import { loadOperatorsOf } from "../deferred_operators.ts";
import { createSink } from "../pipeline/create.ts";
import type { SinkSpec } from "../pipeline/pipeline.ts";
import { Profile } from "../profile.ts";
import { QueryThread } from "../query_thread.ts";
import { freeStoreParts, type Written } from "../store/block_writer.ts";
import { buffersOf, feedReader } from "./feed_reader.ts";
import { feedSink, finishSink } from "./participant.ts";
import { type FromWorker, SharedTaskState, type Task, toPlainError, type ToWorker } from "./protocol.ts";

await prepareBuiltinModules();
const port = hasLocalFiles() ? parentPort() : webParentPort();

const spillFiles = hasLocalFiles()
  ? LOCAL_SPILL_FILES
  : new OpfsSpillFiles((port) => send({ kind: "spills", port }, [port]));

/** The tasks under way, by id. */
const running = new Map<number, { readonly stopper: AbortController; resume?: () => void }>();

function send(message: FromWorker, transfer?: readonly Transferable[]): void {
  port.postMessage(message, transfer);
}

async function fillSink(
  thread: QueryThread,
  { pipeline, firstMorsel }: Task,
  spec: SinkSpec,
  taskState: SharedTaskState,
): Promise<Written[]> {
  const { label } = spec.target;
  const sink = createSink(thread, spec);
  try {
    await feedSink(thread, pipeline, { morsels: taskState.claimMorsels(pipeline.morselCount), taskState }, {
      sink,
      label,
      firstMorsel,
    });
    return taskState.isStopped ? [] : await finishSink(thread, sink, label);
  } finally {
    sink.close();
  }
}

async function run(id: number, workerIndex: number, task: Task): Promise<void> {
  const taskState = new SharedTaskState(task.taskState);
  if (!taskState.tryEnter(workerIndex)) return;
  const state: { stopper: AbortController; resume?: () => void } = { stopper: new AbortController() };
  const profile = new Profile();
  const thread = new QueryThread(task.query, {
    functions: BUILTIN_FUNCTIONS,
    signal: state.stopper.signal,
    workerIndex,
    profile,
    spillFiles,
  });
  running.set(id, state);
  try {
    const { end } = task;
    await Promise.all([
      thread.functions.load(task.query.functionsToLoad),
      loadOperatorsOf(task.pipeline, "sink" in end ? end.sink : undefined),
    ]);
    const written = "sink" in end ? await fillSink(thread, task, end.sink, taskState) : [];
    if ("packing" in end) {
      await feedReader(thread, task.pipeline, end.packing, taskState, {
        deliver: (delivery) => send({ kind: "delivery", id, delivery }, buffersOf(delivery.output)),
        resumed: () => new Promise((resolve) => state.resume = resolve),
      });
    }
    await spillFiles.flush();
    send({ kind: "outcome", id, outcome: { written, metrics: profile.operators } });
  } catch (thrown) {
    const error = state.stopper.signal.aborted ? undefined : toPlainError(thrown);
    await spillFiles.flush();
    send({ kind: "outcome", id, outcome: { written: [], metrics: profile.operators, error } });
  } finally {
    running.delete(id);
  }
}

port.on("message", (message: ToWorker) => {
  if (message.kind === "run") return void run(message.id, message.workerIndex, message.task);
  if (message.kind === "spills") return serveSpills(message.port);
  if (message.kind === "free") return freeStoreParts(message.store);
  if (message.kind === "recycle") return recycle(message.buffers);
  if (message.kind === "stop") running.get(message.id)?.stopper.abort();
  running.get(message.id)?.resume?.();
});
send({ kind: "ready" });
