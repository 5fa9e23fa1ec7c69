/**
 * The only files that name a package: one re-export for each dependency, so that each loads apart from the others.
 *
 * There are no types of our own. `bare/` and `tsconfig.json` lead Bun to the same packages, and are written by
 * scripts/link_deps.mjs.
 *
 * May import: no other folder.
 *
 * @module
 */
