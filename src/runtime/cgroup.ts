// The memory limit of a Linux container, from its control group.

/**
 * The least limit of this process's group and of those above it: infinite if there is none, and undefined if that
 * cannot be known. `read` gives a file's text, if it can.
 */
export function cgroupMemoryLimit(read: (path: string) => string | undefined): number | undefined {
  const groups = read("/proc/self/cgroup");
  if (groups === undefined) return undefined;
  const version1 = /^\d+:[^:]*\bmemory\b[^:]*:(.*)$/m.exec(groups)?.[1];
  const folders = (version1 ?? /^0::(.*)$/m.exec(groups)?.[1] ?? "").split("/");
  // Inside a container, its own group is often mounted as the root, and the folders of its path do not exist.
  const limits = folders.map((_, depth) => {
    const group = folders.slice(0, depth + 1).join("/");
    const path = version1 === undefined ? `${group}/memory.max` : `/memory${group}/memory.limit_in_bytes`;
    return Number(read(`/sys/fs/cgroup${path}`)) || Infinity;
  });
  return Math.min(...limits);
}
