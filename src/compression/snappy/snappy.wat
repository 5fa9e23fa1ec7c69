;; Snappy decompression.
;;
;; A page of numbers is a long string of tiny elements, literals and copies in no pattern, and an element's place is
;; known only once the one before has been decoded. So each slice of input is first surveyed with SIMD, which
;; decodes every byte as if an element began there. The decoder then follows those notes two elements at a step, each
;; a single 16-byte move, with no branch on whether it is a literal or a copy.
;;
;; The first 16 KiB of memory hold these tables. The survey's have an entry for each byte of the slice.
;;      0  for each offset under 16, the 32 indexes that repeat a pattern of that length
;;   1024  survey: the bytes that the element takes
;;   3584  survey: the bytes that it and the next take
;;   6144  survey: the bytes that it yields, or 0 if one move will not do
;;   9216  survey: its offset in 16 bits, or 0 for a literal
(module
  (import "host" "memory" (memory 16))

  (start $fill_patterns)
  (func $fill_patterns
    (local $i i32)
    (local.set $i (i32.const 32))
    (loop $next
      (i32.store8 (local.get $i)
        (i32.rem_u (i32.and (local.get $i) (i32.const 31)) (i32.shr_u (local.get $i) (i32.const 5))))
      (br_if $next (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 512)))))

  (func $survey (param $in i32) (param $size i32)
    (local $at i32)
    (local $zero v128) (local $one v128) (local $three v128) (local $seven v128) (local $sixteen v128)
    (local $six_bits v128) (local $lanes v128)
    (local $tags v128) (local $kinds v128) (local $upper v128) (local $is_literal v128) (local $is_short v128)
    (local $lengths v128) (local $low v128) (local $high v128) (local $sizes v128) (local $earlier v128)
    (local.set $one (i8x16.splat (i32.const 1)))
    (local.set $three (i8x16.splat (i32.const 3)))
    (local.set $seven (i8x16.splat (i32.const 7)))
    (local.set $sixteen (i8x16.splat (i32.const 16)))
    (local.set $six_bits (i8x16.splat (i32.const 63)))
    (local.set $lanes (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15))
    (loop $window
      (local.set $tags (v128.load (local.get $in)))
      (local.set $kinds (v128.and (local.get $tags) (local.get $three)))
      (local.set $upper (v128.and (i16x8.shr_u (local.get $tags) (i32.const 2)) (local.get $six_bits)))
      (local.set $is_literal (i8x16.eq (local.get $kinds) (local.get $zero)))
      ;; A short copy keeps three bits of length and three of offset in its tag.
      (local.set $is_short (i8x16.eq (local.get $kinds) (local.get $one)))
      (local.set $lengths
        (i8x16.add (local.get $one)
          (v128.bitselect (i8x16.add (v128.and (local.get $upper) (local.get $seven)) (local.get $three))
            (local.get $upper) (local.get $is_short))))
      (local.set $low (v128.andnot (v128.load offset=1 (local.get $in)) (local.get $is_literal)))
      (local.set $high
        (v128.andnot
          (v128.bitselect (v128.and (i16x8.shr_u (local.get $tags) (i32.const 5)) (local.get $seven))
            (v128.load offset=2 (local.get $in)) (local.get $is_short))
          (local.get $is_literal)))
      (v128.store offset=9216 (i32.add (local.get $at) (local.get $at))
        (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23 (local.get $low) (local.get $high)))
      (v128.store offset=9232 (i32.add (local.get $at) (local.get $at))
        (i8x16.shuffle 8 24 9 25 10 26 11 27 12 28 13 29 14 30 15 31 (local.get $low) (local.get $high)))

      (v128.store offset=6144 (local.get $at)
        (v128.andnot (local.get $lengths)
          (v128.or
            (v128.or
              ;; It yields or takes over 16 bytes, or has a four-byte offset,
              (i8x16.gt_s (i8x16.sub (local.get $lengths) (local.get $is_literal)) (local.get $sixteen))
              (i8x16.eq (local.get $kinds) (local.get $three)))
            ;; or is a copy whose offset is less than its length.
            (i8x16.eq (local.get $zero)
              (v128.or (v128.or (local.get $high) (local.get $is_literal))
                (i8x16.sub_sat_u (i8x16.add_sat_u (local.get $low) (local.get $one)) (local.get $lengths)))))))

      (local.set $earlier (local.get $sizes))
      (local.set $sizes
        (i8x16.add (i8x16.add (local.get $kinds) (local.get $one))
          (v128.and (local.get $lengths) (local.get $is_literal))))
      (v128.store offset=1024 (local.get $at) (local.get $sizes))
      ;; Pairs are sized a window late, since the second of a pair may begin in this one.
      (local.set $low (i8x16.add (local.get $earlier) (local.get $lanes)))
      (v128.store offset=3568 (local.get $at)
        (i8x16.add (local.get $earlier)
          (v128.or (i8x16.swizzle (local.get $earlier) (local.get $low))
            (i8x16.swizzle (local.get $sizes) (i8x16.sub (local.get $low) (local.get $sixteen))))))

      (local.set $in (i32.add (local.get $in) (i32.const 16)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $window (i32.lt_u (local.get $at) (i32.add (local.get $size) (i32.const 16)))))
    ;; The fast path stops at these, and so needs no test of its own for the end.
    (v128.store offset=6144 (local.get $size) (local.get $zero)))

  ;; Sorted 64-bit keys come as steps: a literal for the low byte, a copy of the other seven from a key close by, and
  ;; perhaps a copy that repeats the new key. Moved 16 bytes at a time, each of these would wait for the store before
  ;; it, so runs of steps have a decoder of their own, which works on whole keys.
  (func $is_key_step (param $in i32) (result i32)
    (i32.eq (i32.and (i32.load (local.get $in)) (i32.const 0xc7ff00ff)) (i32.const 0x000d0000)))

  ;; Decodes steps while there are any, and returns $in and $out after them. 64 bytes of output must come before.
  (func $key_steps (param $in i32) (param $in_end i32) (param $out i32) (param $out_end i32) (result i32 i32)
    (local $head i32) (local $rest i32) (local $offset i32) (local $is_joined i32) (local $is_long i32)
    (local $is_short i32) (local $key i64) (local $keys v128)
    (block $done
      ;; Keys that do not repeat: each is the last, with a new low byte.
      (local.set $key (i64.and (i64.load (i32.sub (local.get $out) (i32.const 8))) (i64.const -256)))
      (loop $unique
        (br_if $done (i32.ge_u (i32.add (local.get $in) (i32.const 8)) (local.get $in_end)))
        (br_if $done (i32.gt_u (local.get $out) (local.get $out_end)))
        (if (i64.eq (i64.and (i64.load (local.get $in)) (i64.const 0xffffff00ff)) (i64.const 0x080d0000))
          (then
            (i64.store (local.get $out) (i64.or (local.get $key) (i64.load8_u offset=1 (local.get $in))))
            (local.set $out (i32.add (local.get $out) (i32.const 8)))
            (local.set $in (i32.add (local.get $in) (i32.const 4)))
            (br $unique))))
      (loop $repeating
        (br_if $done (i32.ge_u (i32.add (local.get $in) (i32.const 8)) (local.get $in_end)))
        (br_if $done (i32.gt_u (local.get $out) (local.get $out_end)))
        (local.set $head (i32.load (local.get $in)))
        (local.set $rest (i32.load offset=4 (local.get $in)))
        (local.set $offset (i32.shr_u (local.get $head) (i32.const 24)))
        ;; The two copies are joined as one from eight back; or the repeats have a long copy, a short one or none.
        (local.set $is_joined
          (i64.eq (i64.and (i64.load (local.get $in)) (i64.const 0xffff1f00ff)) (i64.const 0x081a0000)))
        (local.set $is_long (i32.eq (i32.and (local.get $rest) (i32.const 0xffff1f)) (i32.const 0x081e)))
        (local.set $is_short (i32.eq (i32.and (local.get $rest) (i32.const 0xffff)) (i32.const 0x0811)))
        (br_if $done
          (i32.eqz
            (i32.or (local.get $is_joined)
              (i32.eq (i32.and (local.get $head) (i32.const 0xc7ff00ff)) (i32.const 0x000d0000)))))
        (br_if $done (i32.eqz (local.get $offset)))
        (local.set $keys
          (i64x2.splat
            (i64.or (i64.load8_u offset=1 (local.get $in))
              (i64.and (i64.load (i32.sub (local.get $out) (local.get $offset))) (i64.const -256)))))
        (v128.store (local.get $out) (local.get $keys))
        (v128.store offset=16 (local.get $out) (local.get $keys))
        (v128.store offset=32 (local.get $out) (local.get $keys))
        (v128.store offset=48 (local.get $out) (local.get $keys))
        (v128.store offset=64 (local.get $out) (local.get $keys))
        ;; In either kind of long copy, the tag's top three bits count the keys that it adds, less one if it is apart.
        (local.set $out
          (i32.add (i32.add (local.get $out) (i32.const 8))
            (i32.shl
              (i32.add
                (i32.add (i32.and (i32.shr_u (local.get $head) (i32.const 21)) (i32.const 7)) (local.get $is_short))
                (i32.mul (local.get $is_long)
                  (i32.add (i32.and (i32.shr_u (local.get $rest) (i32.const 5)) (i32.const 7)) (i32.const 1))))
              (i32.const 3))))
        (local.set $in
          (i32.add
            (i32.add (i32.add (local.get $in) (i32.const 4)) (i32.or (local.get $is_joined) (local.get $is_long)))
            (i32.shl (i32.or (local.get $is_long) (local.get $is_short)) (i32.const 1))))
        (br $repeating)))
    (local.get $in)
    (local.get $out))

  ;; Decodes the elements from $in to $in_end into $out up to $out_end. Copies may reach back to $out_start. It stops
  ;; soon after $in_stop or $out_stop, or before a long literal that does not fit, and returns $in and $out as they are
  ;; then; or zeros if the data is damaged.
  ;; It may read 128 bytes past the input and write 128 past the output. The input should lie after the output.
  (func (export "decompress") (param $in i32) (param $in_stop i32) (param $in_end i32)
    (param $out_start i32) (param $out i32) (param $out_stop i32) (param $out_end i32) (result i32 i32)
    (local $literals i32) (local $size i32) (local $at i32) (local $after_pair i32)
    (local $tag i32) (local $kind i32) (local $length i32) (local $offset i32) (local $from i32)
    (local $patience i32) (local $pattern v128) (local $rotation v128)
    (block $damaged
      (loop $next_slice
        (if (i32.or (i32.ge_u (local.get $in) (local.get $in_stop)) (i32.gt_u (local.get $out) (local.get $out_stop)))
          (then (return (local.get $in) (local.get $out))))

        ;; Near a run of keys, go an element at a time so as not to miss where it starts.
        (if (i32.or (call $is_key_step (i32.add (local.get $in) (i32.const 2)))
              (call $is_key_step (i32.add (local.get $in) (i32.const 3))))
          (then (local.set $patience (i32.const 2))))
        (if (i32.and (call $is_key_step (local.get $in))
              (i32.ge_u (i32.sub (local.get $out) (local.get $out_start)) (i32.const 64)))
          (then
            (call $key_steps (local.get $in) (local.get $in_stop) (local.get $out) (local.get $out_stop))
            (local.set $out)
            (local.set $in)
            (local.set $patience (i32.const 6))))
        (local.set $size (i32.sub (local.get $in_stop) (local.get $in)))
        (local.set $size (select (i32.const 2048) (local.get $size) (i32.gt_u (local.get $size) (i32.const 2048))))
        (if (local.get $patience)
          (then
            (local.set $patience (i32.sub (local.get $patience) (i32.const 1)))
            (local.set $size (i32.const 1))))
        (call $survey (local.get $in) (local.get $size))
        ;; A literal whose tag is $at bytes into the slice has its own bytes at $literals + $at.
        (local.set $literals (i32.add (local.get $in) (i32.const 1)))

        (loop $resume
          (local.set $at (i32.add (i32.sub (local.get $in) (local.get $literals)) (i32.const 1)))
          (br_if $next_slice (i32.ge_u (local.get $at) (local.get $size)))
          (block $slow
            (loop $pair
              (br_if $damaged (i32.gt_u (local.get $out) (local.get $out_end)))
              (br_if $slow (i32.eqz (local.tee $length (i32.load8_u offset=6144 (local.get $at)))))
              (local.set $offset (i32.load16_u offset=9216 (i32.add (local.get $at) (local.get $at))))
              (local.set $from
                (select (i32.sub (local.get $out) (local.get $offset)) (i32.add (local.get $literals) (local.get $at))
                  (local.get $offset)))
              (br_if $slow (i32.lt_s (local.get $from) (local.get $out_start)))
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $out (i32.add (local.get $out) (local.get $length)))

              (local.set $after_pair (i32.add (local.get $at) (i32.load8_u offset=3584 (local.get $at))))
              (local.set $at (i32.add (local.get $at) (i32.load8_u offset=1024 (local.get $at))))

              (br_if $slow (i32.eqz (local.tee $length (i32.load8_u offset=6144 (local.get $at)))))
              (local.set $offset (i32.load16_u offset=9216 (i32.add (local.get $at) (local.get $at))))
              (local.set $from
                (select (i32.sub (local.get $out) (local.get $offset)) (i32.add (local.get $literals) (local.get $at))
                  (local.get $offset)))
              (br_if $slow (i32.lt_s (local.get $from) (local.get $out_start)))
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $out (i32.add (local.get $out) (local.get $length)))

              (local.set $at (local.get $after_pair))
              (br $pair)))
          (local.set $in (i32.sub (i32.add (local.get $literals) (local.get $at)) (i32.const 1)))
          (br_if $next_slice (i32.ge_u (local.get $at) (local.get $size)))

          ;; One element of any kind.
          (local.set $kind (i32.and (local.tee $tag (i32.load8_u (local.get $in))) (i32.const 3)))
          (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
          (local.set $offset (i32.load16_u offset=9216 (i32.add (local.get $at) (local.get $at))))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (block $moved
            (block $move_64_bytes
              (if (i32.eqz (local.get $kind))
                (then
                  (local.set $from (local.get $in))
                  (if (i32.le_u (local.get $length) (i32.const 60))
                    (then
                      (local.set $in (i32.add (local.get $in) (local.get $length)))
                      (br $move_64_bytes)))
                  ;; A long literal: its length, less one, is in the next 1 to 4 bytes.
                  (local.set $from (i32.add (local.get $in) (i32.sub (local.get $length) (i32.const 60))))
                  (local.set $length
                    (i32.and (i32.load (local.get $in))
                      (i32.shr_u (i32.const -1) (i32.shl (i32.sub (i32.const 64) (local.get $length)) (i32.const 3)))))
                  (br_if $damaged (i32.ge_u (local.get $length) (i32.const 0x7fffffff)))
                  (local.set $length (i32.add (local.get $length) (i32.const 1)))
                  (if (i32.or (i32.gt_u (i32.add (local.get $from) (local.get $length)) (local.get $in_end))
                        (i32.gt_u (i32.add (local.get $out) (local.get $length)) (local.get $out_end)))
                    (then (return (i32.sub (local.get $in) (i32.const 1)) (local.get $out))))
                  (local.set $in (i32.add (local.get $from) (local.get $length)))
                  (memory.copy (local.get $out) (local.get $from) (local.get $length))
                  (br $moved)))

              (local.set $length
                (select (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
                  (local.get $length) (i32.eq (local.get $kind) (i32.const 1))))
              (if (i32.eq (local.get $kind) (i32.const 3))
                (then
                  (local.set $offset (i32.load (local.get $in)))
                  (local.set $kind (i32.const 4))))
              (local.set $in (i32.add (local.get $in) (local.get $kind)))
              (br_if $damaged
                (i32.ge_u (i32.sub (local.get $offset) (i32.const 1))
                  (i32.sub (local.get $out) (local.get $out_start))))
              (local.set $from (i32.sub (local.get $out) (local.get $offset)))
              (br_if $move_64_bytes (i32.ge_u (local.get $offset) (i32.const 16)))

              ;; A copy that overlaps itself repeats a short pattern.
              (local.set $rotation (v128.load offset=16 (i32.shl (local.get $offset) (i32.const 5))))
              (local.set $pattern
                (i8x16.swizzle (v128.load (local.get $from)) (v128.load (i32.shl (local.get $offset) (i32.const 5)))))
              (v128.store (local.get $out) (local.get $pattern))
              (v128.store offset=16 (local.get $out)
                (local.tee $pattern (i8x16.swizzle (local.get $pattern) (local.get $rotation))))
              (v128.store offset=32 (local.get $out)
                (local.tee $pattern (i8x16.swizzle (local.get $pattern) (local.get $rotation))))
              (v128.store offset=48 (local.get $out) (i8x16.swizzle (local.get $pattern) (local.get $rotation)))
              (br $moved))
            (v128.store (local.get $out) (v128.load (local.get $from)))
            (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $from)))
            (v128.store offset=32 (local.get $out) (v128.load offset=32 (local.get $from)))
            (v128.store offset=48 (local.get $out) (v128.load offset=48 (local.get $from))))
          (local.set $out (i32.add (local.get $out) (local.get $length)))
          (br $resume))))
    (i32.const 0)
    (i32.const 0)))
