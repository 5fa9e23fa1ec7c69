// What the calling thread needs only once a pipeline is large enough to share.
export { WorkerGroup } from "./worker_group.ts";
export { orderedStream } from "./ordered_stream.ts";
export { knownThreadStatus, threadStatus } from "./status.ts";
export { connectToStorage } from "./storage_worker.ts";
export { takeWorkers } from "./worker_pool.ts";
export { prepareWorkerScript } from "./worker_script.ts";
