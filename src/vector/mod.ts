/**
 * Columns in memory: their layouts, the arenas that hold them, and the kernels that take, join, hash and cast them or
 * hand them to Arrow.
 *
 * A `Batch` is some rows, as one `Vector` for each column. Arrays come from an `Allocator`, usually an `Arena`.
 *
 * May import: common, deps, types, runtime.
 *
 * @module
 */
