;; Checks one JSON object and writes its values to a tape, as `Tape.add` in tape.ts does. It only ever says that it
;; cannot: JavaScript then reads the object again, to name the fault or to take a rare spelling such as NaN.
(module
  (import "host" "memory" (memory 1))

  ;; The kind of the last string that $restOfString read. Kinds are numbered as in tape.ts.
  (global $stringKind (mut i32) (i32.const 0))

  (func $skipSpace (param $at i32) (result i32)
    (local $byte i32)
    (loop $bytes
      (local.set $byte (i32.load8_u (local.get $at)))
      (i32.or (i32.eq (local.get $byte) (i32.const 0x20)) (i32.eq (local.get $byte) (i32.const 0x0a)))
      (i32.or (i32.eq (local.get $byte) (i32.const 0x0d)) (i32.eq (local.get $byte) (i32.const 0x09)))
      (if (i32.or) (then
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $bytes))))
    (local.get $at))

  ;; The position after an escape, from its backslash; 0 if it is none.
  (func $skipEscape (param $at i32) (result i32)
    (local $text v128)
    (v128.const i8x16 0x22 0x5c 0x2f 0x62 0x66 0x6e 0x72 0x74 0x74 0x74 0x74 0x74 0x74 0x74 0x74 0x74) ;; "\/bfnrt
    (if (v128.any_true (i8x16.eq (v128.load8_splat offset=1 (local.get $at))))
      (then (return (i32.add (local.get $at) (i32.const 2)))))
    (local.set $text (v128.load32_splat offset=2 (local.get $at)))
    (i8x16.lt_u (i8x16.sub (local.get $text) (i8x16.splat (i32.const 0x30))) (i8x16.splat (i32.const 10)))
    (i8x16.sub (v128.or (local.get $text) (i8x16.splat (i32.const 0x20))) (i8x16.splat (i32.const 0x61)))
    (i8x16.lt_u (i8x16.splat (i32.const 6)))
    (i32.and (i8x16.all_true (v128.or)) (i32.eq (i32.load8_u offset=1 (local.get $at)) (i32.const 0x75)))
    (if (result i32) (then (i32.add (local.get $at) (i32.const 6))) (else (i32.const 0))))

  ;; The position of a string's closing quote, from anywhere but within an escape; 0 at a fault.
  (func $restOfString (param $at i32) (result i32)
    (local $text v128) (local $stops i32) (local $highBits i32) (local $byte i32)
    (global.set $stringKind (i32.const 8))
    (loop $chunks
      (local.set $text (v128.load (local.get $at)))
      (i8x16.eq (local.get $text) (i8x16.splat (i32.const 0x22)))
      (v128.or (i8x16.eq (local.get $text) (i8x16.splat (i32.const 0x5c))))
      (v128.or (i8x16.lt_u (local.get $text) (i8x16.splat (i32.const 0x20))))
      (local.set $stops (i8x16.bitmask))
      ;; Only the bytes up to the first stop are the string's.
      (i32.xor (local.get $stops) (i32.sub (local.get $stops) (i32.const 1)))
      (local.set $highBits (i32.or (i32.and (i8x16.bitmask (local.get $text))) (local.get $highBits)))
      (if (i32.eqz (local.get $stops)) (then
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (br $chunks)))
      (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $stops))))
      (local.set $byte (i32.load8_u (local.get $at)))
      (if (i32.eq (local.get $byte) (i32.const 0x5c)) (then
        (global.set $stringKind (i32.const 9))
        (br_if $chunks (local.tee $at (call $skipEscape (local.get $at)))))))
    (select (i32.const 2) (i32.const 0) (local.get $highBits))
    (global.set $stringKind (i32.or (global.get $stringKind)))
    (select (local.get $at) (i32.const 0) (i32.eq (local.get $byte) (i32.const 0x22))))

  ;; The position after one digit or more; 0 if there is none.
  (func $skipDigits (param $start i32) (result i32)
    (local $at i32) (local $count i32)
    (local.set $at (local.get $start))
    (loop $chunks
      (i8x16.sub (v128.load (local.get $at)) (i8x16.splat (i32.const 0x30)))
      (i8x16.bitmask (i8x16.gt_u (i8x16.splat (i32.const 9))))
      (local.set $count (i32.ctz (i32.or (i32.const 0x10000))))
      (local.set $at (i32.add (local.get $at) (local.get $count)))
      (br_if $chunks (i32.eq (local.get $count) (i32.const 16))))
    (select (local.get $at) (i32.const 0) (i32.ne (local.get $at) (local.get $start))))

  ;; The position after a number; 0 if it is none.
  (func $skipNumber (param $at i32) (result i32)
    (local $first i32) (local $sign i32)
    (local.set $first (i32.add (local.get $at) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2d))))
    (block $fault
      (br_if $fault (i32.eqz (local.tee $at (call $skipDigits (local.get $first)))))
      (i32.eq (i32.load8_u (local.get $first)) (i32.const 0x30))
      (br_if $fault (i32.and (i32.gt_u (i32.sub (local.get $at) (local.get $first)) (i32.const 1))))
      (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2e)) (then
        (br_if $fault (i32.eqz (local.tee $at (call $skipDigits (i32.add (local.get $at) (i32.const 1))))))))
      (if (i32.ne (i32.or (i32.load8_u (local.get $at)) (i32.const 0x20)) (i32.const 0x65))
        (then (return (local.get $at))))
      (local.set $sign (i32.load8_u offset=1 (local.get $at)))
      (i32.or (i32.eq (local.get $sign) (i32.const 0x2b)) (i32.eq (local.get $sign) (i32.const 0x2d)))
      (return (call $skipDigits (i32.add (i32.add (local.get $at) (i32.const 1))))))
    (i32.const 0))

  ;; Reads the object at $at into entries from the address $entry on, and returns the position after it, or 0.
  ;; The text must be followed by a zero. An entry is four words: key, start, end, and size with kind. While an object
  ;; or an array is open, its last word holds the address of the one around it.
  (func (export "addObject")
    (param $at i32) (param $entry i32) (param $levels i32) (param $maxDepth i32) (result i32)
    (local $byte i32) (local $word i32) (local $text v128) (local $nonDigits i32) (local $length i32) (local $kind i32)
    (local $parent i32) (local $outer i32) (local $closer i32) (local $depth i32)
    (block $fault
      (loop $values
        (block $item
          (block $valueEnd
            (if (i32.le_u (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 0x20))
              (then (local.set $byte (i32.load8_u (local.tee $at (call $skipSpace (local.get $at)))))))
            (i32.store offset=4 (local.get $entry) (local.get $at))

            (block $scalarEnd
              ;; Most strings are short, and end at the first byte that is a quote, a backslash or a control character.
              (if (i32.eq (local.get $byte) (i32.const 0x22)) (then
                (local.set $text (v128.load offset=1 (local.get $at)))
                (i8x16.eq (local.get $text) (i8x16.splat (i32.const 0x22)))
                (v128.or (i8x16.eq (local.get $text) (i8x16.splat (i32.const 0x5c))))
                (v128.or (i8x16.le_u (local.get $text) (i8x16.splat (i32.const 0x1f))))
                (local.set $length (i32.ctz (i32.or (i8x16.bitmask) (i32.const 0x10000))))
                (i32.lt_u (i32.ctz (i8x16.bitmask (local.get $text))) (local.get $length))
                (local.set $kind (i32.or (i32.shl (i32.const 1)) (i32.const 8)))
                (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1)) (local.get $length)))
                (if (i32.ne (i32.load8_u (local.get $at)) (i32.const 0x22)) (then
                  (br_if $fault (i32.eqz (local.tee $at (call $restOfString (local.get $at)))))
                  (local.set $kind (i32.or (local.get $kind) (global.get $stringKind)))))
                (local.set $at (i32.add (local.get $at) (i32.const 1)))
                (br $scalarEnd)))

              (if (i32.le_u (local.get $byte) (i32.const 0x39)) (then
                (local.set $kind (i32.const 1))
                ;; Most numbers are a few digits, not led by a zero, before a comma or a brace. Some have a point.
                (if (i32.gt_u (local.get $byte) (i32.const 0x30)) (then
                  (i8x16.sub (v128.load (local.get $at)) (i8x16.splat (i32.const 0x30)))
                  (i8x16.bitmask (i8x16.ge_u (i8x16.splat (i32.const 10))))
                  (local.set $nonDigits (i32.or (i32.const 0x10000)))
                  (local.set $length (i32.ctz (local.get $nonDigits)))
                  (i32.eq (i32.load8_u (i32.add (local.get $at) (local.get $length))) (i32.const 0x2e))
                  (if (i32.and (i32.lt_u (local.get $length) (i32.const 15))) (then
                    (br_if $fault (i32.and (local.get $nonDigits) (i32.shl (i32.const 2) (local.get $length))))
                    (i32.and (local.get $nonDigits) (i32.sub (local.get $nonDigits) (i32.const 1)))
                    (local.set $length (i32.ctz))))
                  (local.set $byte (i32.load8_u (local.tee $at (i32.add (local.get $at) (local.get $length)))))
                  (i32.or (i32.eq (local.get $byte) (i32.const 0x2c)) (i32.eq (local.get $byte) (i32.const 0x7d)))
                  (br_if $scalarEnd)))
                (br_if $scalarEnd (local.tee $at (call $skipNumber (i32.load offset=4 (local.get $entry)))))
                (br $fault)))

              ;; A brace or a bracket, each of which is closed by the byte that is two greater.
              (if (i32.eq (i32.or (local.get $byte) (i32.const 0x20)) (i32.const 0x7b)) (then
                (br_if $fault (i32.eq (local.get $depth) (local.get $maxDepth)))
                (local.set $depth (i32.add (local.get $depth) (i32.const 1)))
                (i32.store offset=12 (local.get $entry) (local.get $parent))
                (local.set $parent (local.get $entry))
                (local.set $entry (i32.add (local.get $entry) (i32.const 16)))
                (local.set $closer (i32.add (local.get $byte) (i32.const 2)))
                (if (i32.le_u (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1)))) (i32.const 0x20))
                  (then (local.set $at (call $skipSpace (local.get $at)))))
                (br_if $item (i32.ne (i32.load8_u (local.get $at)) (local.get $closer)))
                (br $valueEnd)))

              (local.set $word (i32.load (local.get $at)))
              (local.set $at (i32.add (local.get $at) (i32.const 4)))
              (local.set $kind (i32.const 0))
              (br_if $scalarEnd (i32.eq (local.get $word) (i32.const 0x6c6c756e))) ;; null
              (local.set $kind (i32.const 2))
              (br_if $scalarEnd (i32.eq (local.get $word) (i32.const 0x65757274))) ;; true
              (br_if $fault (i32.ne (local.get $word) (i32.const 0x736c6166))) ;; fals
              (br_if $fault (i32.ne (i32.load8_u (local.get $at)) (i32.const 0x65)))
              (local.set $at (i32.add (local.get $at) (i32.const 1))))
            (i32.store offset=8 (local.get $entry) (local.get $at))
            (i32.store offset=12 (local.get $entry) (i32.or (i32.const 16) (local.get $kind)))
            (local.set $entry (i32.add (local.get $entry) (i32.const 16))))

          ;; After a value, its parents close until one goes on with a comma.
          (loop $closers
            (if (i32.le_u (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 0x20))
              (then (local.set $byte (i32.load8_u (local.tee $at (call $skipSpace (local.get $at)))))))
            (local.set $at (i32.add (local.get $at) (i32.const 1)))
            (br_if $item (i32.eq (local.get $byte) (i32.const 0x2c)))
            (br_if $fault (i32.ne (local.get $byte) (local.get $closer)))
            (local.set $outer (i32.load offset=12 (local.get $parent)))
            (i32.store offset=8 (local.get $parent) (local.get $at))
            ;; The entries of items that lie too deep are given back.
            (i32.add (local.get $parent) (i32.const 16))
            (local.set $entry (select (local.get $entry) (i32.gt_u (local.get $depth) (local.get $levels))))
            (local.set $kind (select (i32.const 3) (i32.const 4) (i32.eq (local.get $closer) (i32.const 0x7d))))
            (i32.store offset=12
              (local.get $parent) (i32.or (i32.sub (local.get $entry) (local.get $parent)) (local.get $kind)))
            (if (i32.eqz (local.tee $depth (i32.sub (local.get $depth) (i32.const 1)))) (then (return (local.get $at))))
            (local.set $parent (local.get $outer))
            (local.set $closer (i32.add (i32.load8_u (i32.load offset=4 (local.get $parent))) (i32.const 2)))
            (br $closers)))

        ;; An item of an object begins with a key and a colon.
        (br_if $values (i32.ne (local.get $closer) (i32.const 0x7d)))
        (if (i32.ne (i32.load8_u (local.get $at)) (i32.const 0x22)) (then
          (br_if $fault (i32.ne (i32.load8_u (local.tee $at (call $skipSpace (local.get $at)))) (i32.const 0x22)))))
        (i32.store (local.get $entry) (local.get $at))
        ;; Keys recur, so the processor foresees where this loop ends and runs on, whereas it would wait for SIMD.
        (loop $keyBytes
          (local.set $byte (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1)))))
          (br_if $keyBytes (i32.gt_u (local.get $byte) (i32.const 0x5c)))
          (br_if $keyBytes (i32.lt_u (i32.sub (local.get $byte) (i32.const 0x23)) (i32.const 0x39))))
        (if (i32.ne (i32.load16_u (local.get $at)) (i32.const 0x3a22)) (then ;; ":
          (br_if $fault (i32.eqz (local.tee $at (call $restOfString (local.get $at)))))
          (local.set $at (i32.sub (call $skipSpace (i32.add (local.get $at) (i32.const 1))) (i32.const 1)))
          (br_if $fault (i32.ne (i32.load8_u offset=1 (local.get $at)) (i32.const 0x3a)))))
        (local.set $at (i32.add (local.get $at) (i32.const 2)))
        (br $values)))
    (i32.const 0)))
