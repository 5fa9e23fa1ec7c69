;; Snappy decompression.
;;
;; A page of numbers is a long string of tiny elements, literals and copies in no pattern, so the fast path has no
;; branch that depends on which comes next: each is one 16-byte move. What then limits speed is that an element's
;; place is known only once the one before has been decoded. So each stretch of input is first surveyed with SIMD,
;; which notes for every byte how far one element and two elements would reach if they began there, and the decoder
;; follows these notes two elements at a time.
;;
;; The first 16 KiB of memory hold:
;;   1024  for each tag, the bytes it yields, or 2^30 if it needs the slow path
;;   2048  for each tag, the mask of the following bytes that are its offset
;;   3072  for each tag, the offset bits that it holds itself (16 for a literal, which so never seems to overlap)
;;   4096  for each offset under 16, the 32 indexes that repeat a pattern of that length
;;   8192  the survey: the size of one element
;;  12288  the survey: the size of two elements
(module
  (import "host" "memory" (memory 16))

  (start $fill_tables)
  (func $fill_tables
    (local $i i32) (local $kind i32) (local $length i32) (local $entry i32)
    (loop $tags
      (local.set $kind (i32.and (local.get $i) (i32.const 3)))
      (local.set $entry (i32.shl (local.get $i) (i32.const 2)))
      (local.set $length (call $length_of (local.get $i)))
      ;; A literal of 16 bytes would reach past the survey's window.
      (i32.store offset=1024 (local.get $entry)
        (select (i32.const 0x40000000) (local.get $length)
          (i32.or (i32.eq (local.get $kind) (i32.const 3))
            (i32.gt_u (i32.add (local.get $length) (i32.eqz (local.get $kind))) (i32.const 16)))))
      (i32.store offset=2048 (local.get $entry)
        (i32.sub (i32.shl (i32.const 1) (i32.shl (local.get $kind) (i32.const 3))) (i32.const 1)))
      (i32.store offset=3072 (local.get $entry)
        (select
          (i32.shl (i32.shr_u (local.get $i) (i32.const 5)) (i32.const 8))
          (i32.shl (i32.eqz (local.get $kind)) (i32.const 4))
          (i32.eq (local.get $kind) (i32.const 1))))
      (br_if $tags (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 256))))
    (local.set $i (i32.const 32))
    (loop $patterns
      (i32.store8 offset=4096 (local.get $i)
        (i32.rem_u (i32.and (local.get $i) (i32.const 31)) (i32.shr_u (local.get $i) (i32.const 5))))
      (br_if $patterns (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 512)))))

  (func $length_of (param $tag i32) (result i32)
    (select
      (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
      (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1))
      (i32.eq (i32.and (local.get $tag) (i32.const 3)) (i32.const 1))))

  ;; Surveys $size bytes of input. The notes are right wherever the element can take the fast path.
  (func $survey (param $in i32) (param $size i32)
    (local $at i32) (local $tags v128) (local $kinds v128) (local $sizes v128) (local $later v128) (local $next v128)
    ;; Each turn sizes 16 bytes and notes the 16 before them, so the first turn's notes fall before the tables.
    (loop $window
      (local.set $sizes (local.get $later))
      (local.set $tags (v128.load (i32.add (local.get $in) (local.get $at))))
      (local.set $kinds (v128.and (local.get $tags) (v128.const i64x2 0x0303030303030303 0x0303030303030303)))
      ;; A copy takes kind + 1 bytes, and a literal (tag >> 2) + 2.
      (local.set $later
        (i8x16.add (v128.const i64x2 0x0101010101010101 0x0101010101010101)
          (v128.bitselect
            (i8x16.add (i8x16.shr_u (local.get $tags) (i32.const 2))
              (v128.const i64x2 0x0101010101010101 0x0101010101010101))
            (local.get $kinds)
            (i8x16.eq (local.get $kinds) (v128.const i64x2 0 0)))))
      (local.set $next (i8x16.add (local.get $sizes) (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)))
      (v128.store offset=8176 (local.get $at) (local.get $sizes))
      (v128.store offset=12272 (local.get $at)
        (i8x16.add (local.get $sizes)
          (v128.or
            (i8x16.swizzle (local.get $sizes) (local.get $next))
            (i8x16.swizzle (local.get $later)
              (i8x16.sub (local.get $next) (v128.const i64x2 0x1010101010101010 0x1010101010101010))))))
      (br_if $window
        (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.add (local.get $size) (i32.const 16))))))

  ;; Decodes the elements from $in to $in_end, which must fill $out to $out_end exactly. Returns 1 if they do.
  ;; It may read 128 bytes past the input and write 128 past the output. The input should lie after the output.
  (func (export "decompress") (param $in i32) (param $in_end i32) (param $out i32) (param $out_end i32) (result i32)
    (local $out_start i32) (local $stretch i32) (local $size i32) (local $at i32)
    (local $tag i32) (local $entry i32) (local $length i32) (local $offset i32) (local $from i32)
    (local $pattern v128) (local $rotation v128)
    (local.set $out_start (local.get $out))
    (block $damaged
      (loop $next_stretch
        (if (i32.ge_u (local.get $in) (local.get $in_end))
          (then
            (return (i32.and (i32.eq (local.get $in) (local.get $in_end)) (i32.eq (local.get $out) (local.get $out_end))))))
        (local.set $stretch (local.get $in))
        (local.set $size (i32.sub (local.get $in_end) (local.get $in)))
        (local.set $size (select (i32.const 2048) (local.get $size) (i32.gt_u (local.get $size) (i32.const 2048))))
        (call $survey (local.get $in) (local.get $size))

        (loop $resume
          (local.set $at (i32.sub (local.get $in) (local.get $stretch)))
          (block $slow
            (loop $pair
              (local.set $in (i32.add (local.get $stretch) (local.get $at)))
              (br_if $next_stretch (i32.ge_u (local.get $at) (local.get $size)))
              (br_if $damaged (i32.gt_u (local.get $out) (local.get $out_end)))

              ;; The first element.
              (local.set $entry (i32.shl (local.tee $tag (i32.load8_u (local.get $in))) (i32.const 2)))
              (local.set $length (i32.load offset=1024 (local.get $entry)))
              (local.set $offset
                (i32.or (i32.load offset=3072 (local.get $entry))
                  (i32.and (i32.load offset=1 (local.get $in)) (i32.load offset=2048 (local.get $entry)))))
              (br_if $slow (i32.lt_u (local.get $offset) (local.get $length)))
              (local.set $from
                (select (i32.sub (local.get $out) (local.get $offset)) (i32.add (local.get $in) (i32.const 1))
                  (i32.and (local.get $tag) (i32.const 3))))
              (br_if $slow (i32.lt_s (local.get $from) (local.get $out_start)))
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $out (i32.add (local.get $out) (local.get $length)))

              (local.set $in (i32.add (local.get $in) (i32.load8_u offset=8192 (local.get $at))))
              (local.set $at (i32.add (local.get $at) (i32.load8_u offset=12288 (local.get $at))))
              (br_if $next_stretch (i32.ge_u (local.get $in) (local.get $in_end)))

              ;; The second, in just the same way.
              (local.set $entry (i32.shl (local.tee $tag (i32.load8_u (local.get $in))) (i32.const 2)))
              (local.set $length (i32.load offset=1024 (local.get $entry)))
              (local.set $offset
                (i32.or (i32.load offset=3072 (local.get $entry))
                  (i32.and (i32.load offset=1 (local.get $in)) (i32.load offset=2048 (local.get $entry)))))
              (br_if $slow (i32.lt_u (local.get $offset) (local.get $length)))
              (local.set $from
                (select (i32.sub (local.get $out) (local.get $offset)) (i32.add (local.get $in) (i32.const 1))
                  (i32.and (local.get $tag) (i32.const 3))))
              (br_if $slow (i32.lt_s (local.get $from) (local.get $out_start)))
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $out (i32.add (local.get $out) (local.get $length)))
              (br $pair)))

          ;; One element of any kind.
          (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (local.set $entry (i32.and (local.get $tag) (i32.const 3)))
          (block $moved
            (block $move_64_bytes
              (if (i32.eqz (local.get $entry))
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
                  (local.set $in (i32.add (local.get $from) (local.get $length)))
                  (br_if $damaged (i32.gt_u (local.get $in) (local.get $in_end)))
                  (br_if $damaged (i32.gt_u (i32.add (local.get $out) (local.get $length)) (local.get $out_end)))
                  (memory.copy (local.get $out) (local.get $from) (local.get $length))
                  (br $moved)))

              (if (i32.eq (local.get $entry) (i32.const 1))
                (then (local.set $length (i32.load offset=1024 (i32.shl (local.get $tag) (i32.const 2))))))
              (if (i32.eq (local.get $entry) (i32.const 3))
                (then
                  (local.set $offset (i32.load (local.get $in)))
                  (local.set $entry (i32.const 4))))
              (local.set $in (i32.add (local.get $in) (local.get $entry)))
              (br_if $damaged
                (i32.ge_u (i32.sub (local.get $offset) (i32.const 1)) (i32.sub (local.get $out) (local.get $out_start))))
              (local.set $from (i32.sub (local.get $out) (local.get $offset)))
              (br_if $move_64_bytes (i32.ge_u (local.get $offset) (i32.const 16)))

              ;; A copy that overlaps itself repeats a short pattern.
              (local.set $entry (i32.shl (local.get $offset) (i32.const 5)))
              (local.set $rotation (v128.load offset=4112 (local.get $entry)))
              (local.set $pattern (i8x16.swizzle (v128.load (local.get $from)) (v128.load offset=4096 (local.get $entry))))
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
    (i32.const 0)))
