;; The inner loops of Parquet decoding. Parameters are byte addresses unless they are counts.
(module
  (import "host" "memory" (memory 16))

  ;; Unpacks $groups groups of eight $width-bit values to 32 bits each. $width is at most 25, so that a value and
  ;; the bits before it in its first byte fit one lane.
  (func $unpack (export "unpack") (param $from i32) (param $width i32) (param $groups i32) (param $to i32)
    (local $end i32) (local $half i32) (local $bits v128) (local $mask v128)
    (local $low_bytes v128) (local $low_scale v128) (local $high_bytes v128) (local $high_scale v128)
    (local.set $mask (i32x4.splat (i32.sub (i32.shl (i32.const 1) (local.get $width)) (i32.const 1))))
    (local.set $half (i32.shr_u (local.get $width) (i32.const 1)))
    ;; Each lane takes the four bytes in which its value starts. Lanes cannot shift by different amounts, so a
    ;; multiplication lines the values up at bit 7.
    (local.set $bits (i32x4.mul (i32x4.splat (local.get $width)) (v128.const i32x4 0 1 2 3)))
    (local.set $low_bytes
      (i32x4.add (v128.const i32x4 0x03020100 0x03020100 0x03020100 0x03020100)
        (i8x16.shuffle 0 0 0 0 4 4 4 4 8 8 8 8 12 12 12 12
          (i32x4.shr_u (local.get $bits) (i32.const 3)) (local.get $bits))))
    (local.set $low_scale
      (i8x16.swizzle (v128.const i8x16 128 64 32 16 8 4 2 1 128 64 32 16 8 4 2 1)
        (v128.or (v128.and (local.get $bits) (v128.const i32x4 7 7 7 7)) (v128.const i32x4 -256 -256 -256 -256))))
    (local.set $bits
      (i32x4.add (local.get $bits) (i32x4.splat (i32.shl (i32.and (local.get $width) (i32.const 1)) (i32.const 2)))))
    (local.set $high_bytes
      (i32x4.add (v128.const i32x4 0x03020100 0x03020100 0x03020100 0x03020100)
        (i8x16.shuffle 0 0 0 0 4 4 4 4 8 8 8 8 12 12 12 12
          (i32x4.shr_u (local.get $bits) (i32.const 3)) (local.get $bits))))
    (local.set $high_scale
      (i8x16.swizzle (v128.const i8x16 128 64 32 16 8 4 2 1 128 64 32 16 8 4 2 1)
        (v128.or (v128.and (local.get $bits) (v128.const i32x4 7 7 7 7)) (v128.const i32x4 -256 -256 -256 -256))))
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $groups) (i32.const 5))))
    (loop $group
      (v128.store (local.get $to)
        (v128.and (local.get $mask)
          (i32x4.shr_u
            (i32x4.mul (i8x16.swizzle (v128.load (local.get $from)) (local.get $low_bytes)) (local.get $low_scale))
            (i32.const 7))))
      (v128.store offset=16 (local.get $to)
        (v128.and (local.get $mask)
          (i32x4.shr_u
            (i32x4.mul
              (i8x16.swizzle (v128.load (i32.add (local.get $from) (local.get $half))) (local.get $high_bytes))
              (local.get $high_scale))
            (i32.const 7))))
      (local.set $from (i32.add (local.get $from) (local.get $width)))
      (br_if $group (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 32))) (local.get $end)))))

  ;; Writes $value $count times, and up to 15 times more.
  (func $fill (export "fill") (param $value i32) (param $count i32) (param $to i32)
    (local $end i32) (local $values v128)
    (local.set $values (i32x4.splat (local.get $value)))
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (v128.store (local.get $to) (local.get $values))
      (v128.store offset=16 (local.get $to) (local.get $values))
      (v128.store offset=32 (local.get $to) (local.get $values))
      (v128.store offset=48 (local.get $to) (local.get $values))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  ;; Unpacks the runs of the hybrid encoding from the header at $at, for as long as they are sound, have a header of
  ;; one byte and lie whole within $count values. Returns where the next header is, and how many values it gave.
  (func (export "unpack_runs") (param $at i32) (param $end i32) (param $width i32) (param $count i32) (param $to i32)
    (result i32 i32)
    (local $done i32) (local $header i32) (local $size i32) (local $next i32) (local $value i32) (local $value_bytes i32)
    (local.set $value_bytes (i32.shr_u (i32.add (local.get $width) (i32.const 7)) (i32.const 3)))
    (block $stop
      (loop $run
        (br_if $stop (i32.lt_s (local.tee $header (i32.load8_s (local.get $at))) (i32.const 2)))
        (local.set $size (i32.shr_u (local.get $header) (i32.const 1)))
        (local.set $next (i32.add (local.get $at) (i32.const 1)))
        (if (i32.and (local.get $header) (i32.const 1))
          (then
            (local.set $next (i32.add (local.get $next) (i32.mul (local.get $size) (local.get $width))))
            (local.set $size (i32.shl (local.get $size) (i32.const 3)))
            (br_if $stop (i32.gt_u (local.get $next) (local.get $end)))
            (br_if $stop (i32.gt_u (i32.add (local.get $done) (local.get $size)) (local.get $count)))
            (call $unpack (i32.add (local.get $at) (i32.const 1)) (local.get $width)
              (i32.shr_u (local.get $size) (i32.const 3)) (local.get $to)))
          (else
            (local.set $value
              (i32.wrap_i64
                (i64.and (i64.load (local.get $next))
                  (i64.sub (i64.shl (i64.const 1) (i64.extend_i32_u (i32.shl (local.get $value_bytes) (i32.const 3))))
                    (i64.const 1)))))
            (local.set $next (i32.add (local.get $next) (local.get $value_bytes)))
            (br_if $stop (i32.gt_u (local.get $next) (local.get $end)))
            (br_if $stop (i32.gt_u (i32.add (local.get $done) (local.get $size)) (local.get $count)))
            (br_if $stop (i32.shr_u (local.get $value) (local.get $width)))
            (call $fill (local.get $value) (local.get $size) (local.get $to))))
        (local.set $at (local.get $next))
        (local.set $done (i32.add (local.get $done) (local.get $size)))
        (local.set $to (i32.add (local.get $to) (i32.shl (local.get $size) (i32.const 2))))
        (br $run)))
    (local.get $at)
    (local.get $done))

  ;; The greatest of $count unsigned values. It zeroes the eight after them.
  (func (export "greatest") (param $from i32) (param $count i32) (result i32)
    (local $end i32) (local $most v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (v128.store (local.get $end) (local.get $most))
    (v128.store offset=16 (local.get $end) (local.get $most))
    (loop $next
      (local.set $most
        (i32x4.max_u (local.get $most)
          (i32x4.max_u (v128.load (local.get $from)) (v128.load offset=16 (local.get $from)))))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 32))) (local.get $end))))
    (local.set $most
      (i32x4.max_u (local.get $most)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $most) (local.get $most))))
    (i32x4.extract_lane 0 (i32x4.max_u (local.get $most) (i64x2.shr_u (local.get $most) (i32.const 32)))))

  ;; Replaces each of $count indexes by that 32-bit entry of $table. It repeats the first index in the four after them.
  (func (export "look_up") (param $table i32) (param $at i32) (param $count i32)
    (local $end i32)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (v128.store (local.get $end) (v128.load32_splat (local.get $at)))
    (loop $next
      (i32.store (local.get $at)
        (i32.load (i32.add (local.get $table) (i32.shl (i32.load (local.get $at)) (i32.const 2)))))
      (i32.store offset=4 (local.get $at)
        (i32.load (i32.add (local.get $table) (i32.shl (i32.load offset=4 (local.get $at)) (i32.const 2)))))
      (i32.store offset=8 (local.get $at)
        (i32.load (i32.add (local.get $table) (i32.shl (i32.load offset=8 (local.get $at)) (i32.const 2)))))
      (i32.store offset=12 (local.get $at)
        (i32.load (i32.add (local.get $table) (i32.shl (i32.load offset=12 (local.get $at)) (i32.const 2)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end)))))

  ;; As look_up, for a table of at most 16 entries that each fit 16 bits unsigned: two shuffles then do the work.
  ;; It spoils up to seven values after them.
  (func (export "look_up_small") (param $table i32) (param $at i32) (param $count i32)
    (local $end i32) (local $first v128) (local $second v128) (local $low v128) (local $high v128) (local $values v128)
    (local.set $first (i16x8.narrow_i32x4_u (v128.load (local.get $table)) (v128.load offset=16 (local.get $table))))
    (local.set $second
      (i16x8.narrow_i32x4_u (v128.load offset=32 (local.get $table)) (v128.load offset=48 (local.get $table))))
    (local.set $low (i8x16.shuffle 0 2 4 6 8 10 12 14 16 18 20 22 24 26 28 30 (local.get $first) (local.get $second)))
    (local.set $high (i8x16.shuffle 1 3 5 7 9 11 13 15 17 19 21 23 25 27 29 31 (local.get $first) (local.get $second)))
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (local.set $values (i16x8.narrow_i32x4_u (v128.load (local.get $at)) (v128.load offset=16 (local.get $at))))
      (local.set $values (i8x16.narrow_i16x8_u (local.get $values) (local.get $values)))
      (local.set $values
        (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23
          (i8x16.swizzle (local.get $low) (local.get $values)) (i8x16.swizzle (local.get $high) (local.get $values))))
      (v128.store (local.get $at) (i32x4.extend_low_i16x8_u (local.get $values)))
      (v128.store offset=16 (local.get $at) (i32x4.extend_high_i16x8_u (local.get $values)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $end)))))

  ;; Narrows $count 64-bit integers to 32 bits. Returns the OR of their magnitudes, or -1 if one does not fit.
  (func (export "narrow") (param $from i32) (param $count i32) (param $to i32) (result i32)
    (local $end i32) (local $value i64) (local $rest i64)
    (local $a v128) (local $b v128) (local $low v128) (local $sign v128) (local $bits v128) (local $misfit v128)
    (local.set $end (i32.add (local.get $to) (i32.shl (i32.and (local.get $count) (i32.const -4)) (i32.const 2))))
    (if (i32.lt_u (local.get $to) (local.get $end))
      (then
        (loop $four
          (local.set $a (v128.load (local.get $from)))
          (local.set $b (v128.load offset=16 (local.get $from)))
          (local.set $low (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $a) (local.get $b)))
          (local.set $sign (i32x4.shr_s (local.get $low) (i32.const 31)))
          (local.set $misfit
            (v128.or (local.get $misfit)
              (v128.xor (local.get $sign)
                (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $a) (local.get $b)))))
          (local.set $bits (v128.or (local.get $bits) (v128.xor (local.get $low) (local.get $sign))))
          (v128.store (local.get $to) (local.get $low))
          (local.set $from (i32.add (local.get $from) (i32.const 32)))
          (br_if $four (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end))))))
    (local.set $end (i32.add (local.get $end) (i32.shl (i32.and (local.get $count) (i32.const 3)) (i32.const 2))))
    (loop $one
      (if (i32.lt_u (local.get $to) (local.get $end))
        (then
          (i64.store32 (local.get $to) (local.tee $value (i64.load (local.get $from))))
          (local.set $rest
            (i64.or (local.get $rest) (i64.xor (local.get $value) (i64.shr_s (local.get $value) (i64.const 63)))))
          (local.set $from (i32.add (local.get $from) (i32.const 8)))
          (local.set $to (i32.add (local.get $to) (i32.const 4)))
          (br $one))))
    (select (i32.const -1) (i32.or (call $or_lanes (local.get $bits)) (i32.wrap_i64 (local.get $rest)))
      (i32.or (v128.any_true (local.get $misfit)) (i64.gt_u (local.get $rest) (i64.const 0x7fffffff)))))

  ;; As narrow, but replaces each of $count indexes by that 64-bit entry of $table.
  (func (export "look_up_narrow") (param $table i32) (param $at i32) (param $count i32) (result i32)
    (local $end i32) (local $value i64) (local $bits i64)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (local.set $value (i64.load (i32.add (local.get $table) (i32.shl (i32.load (local.get $at)) (i32.const 3)))))
      (i64.store32 (local.get $at) (local.get $value))
      (local.set $bits
        (i64.or (local.get $bits) (i64.xor (local.get $value) (i64.shr_s (local.get $value) (i64.const 63)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (select (i32.const -1) (i32.wrap_i64 (local.get $bits)) (i64.gt_u (local.get $bits) (i64.const 0x7fffffff))))

  ;; Narrows $count 32-bit values to bytes, in place.
  (func (export "to_bytes") (param $to i32) (param $count i32)
    (local $from i32) (local $end i32)
    (local.set $from (local.get $to))
    (local.set $end (i32.add (local.get $to) (local.get $count)))
    (loop $next
      (v128.store (local.get $to)
        (i8x16.narrow_i16x8_u
          (i16x8.narrow_i32x4_u (v128.load (local.get $from)) (v128.load offset=16 (local.get $from)))
          (i16x8.narrow_i32x4_u (v128.load offset=32 (local.get $from)) (v128.load offset=48 (local.get $from)))))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; The OR of the magnitudes of $count 32-bit integers. It zeroes the four after them.
  (func (export "magnitude") (param $from i32) (param $count i32) (result i32)
    (local $end i32) (local $values v128) (local $bits v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (v128.store (local.get $end) (local.get $bits))
    (loop $next
      (local.set $values (v128.load (local.get $from)))
      (local.set $bits
        (v128.or (local.get $bits) (v128.xor (local.get $values) (i32x4.shr_s (local.get $values) (i32.const 31)))))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end))))
    (call $or_lanes (local.get $bits)))

  (func $or_lanes (param $lanes v128) (result i32)
    (i32.or
      (i32.or (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes)))
      (i32.or (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes)))))

  ;; The address of the first byte from $from that is not ASCII; $end or more if there is none before $end.
  (func (export "skip_ascii") (param $from i32) (param $end i32) (result i32)
    (local $high i32)
    (loop $next
      (if (i8x16.bitmask (v128.or (v128.load (local.get $from)) (v128.load offset=16 (local.get $from))))
        (then
          (local.set $high
            (i32.or (i8x16.bitmask (v128.load (local.get $from)))
              (i32.shl (i8x16.bitmask (v128.load offset=16 (local.get $from))) (i32.const 16))))
          (return (i32.add (local.get $from) (i32.ctz (local.get $high))))))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 32))) (local.get $end))))
    (local.get $end))

  ;; Whether the bytes from $from to $end are UTF-8, by the method of Keiser and Lemire: three nibbles of each pair of
  ;; bytes look up the faults that they allow, and a fault that all three allow is real. The faults, from bit 0: no
  ;; continuation, a stray one, an overlong three, too large, a surrogate, an overlong two, an overlong or too large
  ;; four, and two continuations in a row, which must occur just where a long sequence calls for them.
  (func (export "is_utf8") (param $from i32) (param $end i32) (result i32)
    (local $left i32) (local $bytes v128) (local $earlier v128) (local $before v128) (local $faults v128)
    (local.set $left (i32.sub (local.get $end) (local.get $from)))
    ;; Bytes past the end count as zeros, of which the last window has at least one.
    (loop $window
      (local.set $earlier (local.get $bytes))
      (local.set $bytes
        (v128.and (v128.load (local.get $from))
          (i8x16.gt_s
            (i8x16.splat (select (i32.const 16) (local.get $left) (i32.gt_s (local.get $left) (i32.const 16))))
            (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15))))
      (local.set $before
        (i8x16.shuffle 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 (local.get $earlier) (local.get $bytes)))
      (local.set $faults
        (v128.or (local.get $faults)
          (v128.xor
            (v128.and
              (v128.and
                (i8x16.swizzle (v128.const i8x16 2 2 2 2 2 2 2 2 128 128 128 128 33 1 21 73)
                  (i8x16.shr_u (local.get $before) (i32.const 4)))
                (i8x16.swizzle (v128.const i8x16 231 163 131 131 139 203 203 203 203 203 203 203 203 219 203 203)
                  (v128.and (local.get $before) (i8x16.splat (i32.const 15)))))
              (i8x16.swizzle (v128.const i8x16 1 1 1 1 1 1 1 1 230 174 186 186 1 1 1 1)
                (i8x16.shr_u (local.get $bytes) (i32.const 4))))
            (v128.and (i8x16.splat (i32.const 0x80))
              (v128.or
                (i8x16.sub_sat_u
                  (i8x16.shuffle 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29
                    (local.get $earlier) (local.get $bytes))
                  (i8x16.splat (i32.const 0x60)))
                (i8x16.sub_sat_u
                  (i8x16.shuffle 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28
                    (local.get $earlier) (local.get $bytes))
                  (i8x16.splat (i32.const 0x70))))))))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $window (i32.ge_s (local.tee $left (i32.sub (local.get $left) (i32.const 16))) (i32.const 0))))
    (i32.eqz (v128.any_true (local.get $faults)))))
