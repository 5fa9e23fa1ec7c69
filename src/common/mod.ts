/**
 * What every layer needs and no layer owns: errors, settings, checks of options, and the pacing of long work.
 *
 * `QuernError` is the one error that users see, `Settings` the keys of `SET`. `Pausing` is work that can yield to the
 * event loop, and a `Meter` bounds work that cannot.
 *
 * May import: no other folder.
 *
 * @module
 */
