// Where the calling thread's queries spill.
import { hasLocalFiles, temporaryFolder } from "../../runtime/host.ts";
import { OpfsSpillFiles } from "../../runtime/opfs/client.ts";
import { mayHaveOriginFiles, openFolder, removeAbandoned } from "../../runtime/opfs/folders.ts";
import { refuseSpills } from "../../runtime/opfs/protocol.ts";
import { LOCAL_SPILL_FILES, type SpillFiles } from "../../runtime/spill_files.ts";
import { loadThreads } from "../threads/load.ts";

export const SPILL_FILES: SpillFiles = hasLocalFiles() ? LOCAL_SPILL_FILES : new OpfsSpillFiles((port) => {
  loadThreads().then(({ connectToStorage }) => connectToStorage(port), (error) => refuseSpills(port, error));
});

const ORIGIN_ROOT = ".";

let systemFolder: string | undefined;
let isDenied = false;
const sweptFolders = new Set<string>();

/** The folder for queries' spill folders, if there is a disk. In a browser, its first use clears out stale ones. */
export function spillDirectory(chosen: string | undefined): string | undefined {
  if (hasLocalFiles()) return chosen ?? (systemFolder ??= temporaryFolder());
  if (isDenied || !mayHaveOriginFiles()) return undefined;
  const folder = chosen ?? ORIGIN_ROOT;
  if (!sweptFolders.has(folder)) {
    sweptFolders.add(folder);
    openFolder(ORIGIN_ROOT, false).then(() => removeAbandoned(folder), () => isDenied = true);
  }
  return folder;
}
