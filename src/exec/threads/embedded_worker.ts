/** The worker as one script. The package's build fills it in (npm/embedded_worker.mjs). */
export const WORKER_CODE: string | undefined = undefined;
