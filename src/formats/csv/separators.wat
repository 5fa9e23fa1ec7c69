;; Finds the delimiters and line ends outside quotes, 64 bytes at a time, with one bit of an i64 for each byte.
(module
  (import "host" "memory" (memory 1))

  ;; What the last call found, besides the positions.
  (global $lineEndCount (export "lineEndCount") (mut i32) (i32.const 0))
  (global $hasQuotes (export "hasQuotes") (mut i32) (i32.const 0))
  (global $hasStrayQuote (export "hasStrayQuote") (mut i32) (i32.const 0))
  (global $isAscii (export "isAscii") (mut i32) (i32.const 0))

  ;; Bit i of the result says whether bits 0 to i hold an odd count of ones.
  (func $runningParity (param $bits i64) (result i64)
    (local.set $bits (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 1))))
    (local.set $bits (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 2))))
    (local.set $bits (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 4))))
    (local.set $bits (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 8))))
    (local.set $bits (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 16))))
    (i64.xor (local.get $bits) (i64.shl (local.get $bits) (i64.const 32))))

  ;; Writes the position of each separator from $at up to $end as an i32, from the address $out on, and returns the
  ;; address after the last. The text must be followed by 64 zeros, and the output by 32 bytes to spare.
  ;; A negative $quote means that there is none.
  (func (export "findSeparators")
    (param $at i32) (param $end i32) (param $out i32) (param $delimiter i32) (param $quote i32) (result i32)
    (local $text0 v128) (local $text1 v128) (local $text2 v128) (local $text3 v128) (local $allBits v128)
    (local $delimiters v128) (local $quoteBytes v128) (local $lineFeeds v128) (local $returns v128)
    (local $marks i64) (local $lineEnds i64) (local $quotes i64) (local $inside i64) (local $edges i64)
    (local $strays i64) (local $lineEndCount i64) (local $slot i32)
    ;; Of the byte before: all ones if it is within quotes; 1 if a quote may open after it; 1 if it closed one.
    (local $wasInside i64) (local $wasEdge i64) (local $wasClosing i64)

    (local.set $delimiters (i8x16.splat (local.get $delimiter)))
    (local.set $quoteBytes (i8x16.splat (local.get $quote)))
    (local.set $lineFeeds (i8x16.splat (i32.const 0x0a)))
    (local.set $returns (i8x16.splat (i32.const 0x0d)))
    (local.set $wasEdge (i64.const 1))
    (global.set $hasQuotes (i32.const 0))

    (loop $chunks
      (local.set $text0 (v128.load offset=0 (local.get $at)))
      (local.set $text1 (v128.load offset=16 (local.get $at)))
      (local.set $text2 (v128.load offset=32 (local.get $at)))
      (local.set $text3 (v128.load offset=48 (local.get $at)))
      (v128.or (v128.or (local.get $text0) (local.get $text1)) (v128.or (local.get $text2) (local.get $text3)))
      (local.set $allBits (v128.or (local.get $allBits)))

      (v128.or
        (i8x16.eq (local.get $text0) (local.get $lineFeeds))
        (i8x16.eq (local.get $text0) (local.get $returns)))
      (i64.extend_i32_u (i8x16.bitmask))
      (v128.or
        (i8x16.eq (local.get $text1) (local.get $lineFeeds))
        (i8x16.eq (local.get $text1) (local.get $returns)))
      (i64.extend_i32_u (i8x16.bitmask))
      (i64.or (i64.shl (i64.const 16)))
      (v128.or
        (i8x16.eq (local.get $text2) (local.get $lineFeeds))
        (i8x16.eq (local.get $text2) (local.get $returns)))
      (i64.extend_i32_u (i8x16.bitmask))
      (i64.or (i64.shl (i64.const 32)))
      (v128.or
        (i8x16.eq (local.get $text3) (local.get $lineFeeds))
        (i8x16.eq (local.get $text3) (local.get $returns)))
      (i64.extend_i32_u (i8x16.bitmask))
      (i64.or (i64.shl (i64.const 48)))
      (local.set $lineEnds)

      (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text0) (local.get $delimiters))))
      (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text1) (local.get $delimiters))))
      (i64.or (i64.shl (i64.const 16)))
      (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text2) (local.get $delimiters))))
      (i64.or (i64.shl (i64.const 32)))
      (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text3) (local.get $delimiters))))
      (i64.or (i64.shl (i64.const 48)))
      (local.set $marks (i64.or (local.get $lineEnds)))

      ;; Most chunks have nothing to do with quotes.
      (v128.or
        (i8x16.eq (local.get $text0) (local.get $quoteBytes))
        (i8x16.eq (local.get $text1) (local.get $quoteBytes)))
      (v128.or (i8x16.eq (local.get $text2) (local.get $quoteBytes)))
      (v128.or (i8x16.eq (local.get $text3) (local.get $quoteBytes)))
      (i32.and (v128.any_true) (i32.ge_s (local.get $quote) (i32.const 0)))
      (i32.or (i32.wrap_i64 (i64.or (local.get $wasInside) (local.get $wasClosing))))
      (if (then
        (global.set $hasQuotes (i32.const 1))
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text0) (local.get $quoteBytes))))
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text1) (local.get $quoteBytes))))
        (i64.or (i64.shl (i64.const 16)))
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text2) (local.get $quoteBytes))))
        (i64.or (i64.shl (i64.const 32)))
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $text3) (local.get $quoteBytes))))
        (i64.or (i64.shl (i64.const 48)))
        (local.set $quotes)
        (local.set $inside (i64.xor (call $runningParity (local.get $quotes)) (local.get $wasInside)))
        (local.set $edges (i64.or (local.get $marks) (local.get $quotes)))

        ;; Parity tells the truth only while each quote opens just after a separator or a quote, and closes just before.
        (i64.xor (i64.or (i64.shl (local.get $edges) (i64.const 1)) (local.get $wasEdge)) (i64.const -1))
        (i64.and (i64.and (local.get $quotes) (local.get $inside)))
        (local.set $strays (i64.or (local.get $strays)))
        (local.set $quotes (i64.and (local.get $quotes) (i64.xor (local.get $inside) (i64.const -1))))
        (i64.or (i64.shl (local.get $quotes) (i64.const 1)) (local.get $wasClosing))
        (i64.and (i64.xor (local.get $edges) (i64.const -1)))
        (local.set $strays (i64.or (local.get $strays)))

        (local.set $wasClosing (i64.shr_u (local.get $quotes) (i64.const 63)))
        (local.set $wasInside (i64.shr_s (local.get $inside) (i64.const 63)))
        (local.set $marks (i64.and (local.get $marks) (i64.xor (local.get $inside) (i64.const -1))))
        (local.set $lineEnds (i64.and (local.get $lineEnds) (local.get $marks)))))
      (local.set $wasEdge (i64.or (i64.shr_u (local.get $marks) (i64.const 63)) (local.get $wasClosing)))
      (local.set $lineEndCount (i64.add (local.get $lineEndCount) (i64.popcnt (local.get $lineEnds))))

      ;; Eight positions are written whether or not there are so many, which is cheaper than a branch for each.
      (local.set $slot (local.get $out))
      (local.set $out (i32.add (local.get $out) (i32.shl (i32.wrap_i64 (i64.popcnt (local.get $marks))) (i32.const 2))))
      (loop $positions
        (i32.store offset=0 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=4 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=8 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=12 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=16 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=20 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=24 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (i32.store offset=28 (local.get $slot) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $marks)))))
        (local.set $marks (i64.and (local.get $marks) (i64.sub (local.get $marks) (i64.const 1))))
        (local.set $slot (i32.add (local.get $slot) (i32.const 32)))
        (br_if $positions (i64.ne (local.get $marks) (i64.const 0))))

      (br_if $chunks (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))

    (global.set $lineEndCount (i32.wrap_i64 (local.get $lineEndCount)))
    (global.set $hasStrayQuote (i64.ne (local.get $strays) (i64.const 0)))
    (global.set $isAscii (i32.eqz (i8x16.bitmask (local.get $allBits))))
    (local.get $out)))
