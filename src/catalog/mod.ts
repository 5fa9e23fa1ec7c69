/**
 * The built-in kinds of table: rows in memory, listings of files, and `information_schema`.
 *
 * `MemoryTable` and `ListingTable` hold or find rows. `MemoryCatalog` and `MemorySchema` hold tables by name.
 *
 * May import: common, types, runtime, vector, compression, fs, functions, formats, plan.
 *
 * @module
 */
