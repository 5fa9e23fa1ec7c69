;; Snappy compression: greedy matching through a hash table of the latest place of each four bytes.
;;
;; The table is the first 32 KiB of memory: 2^14 places of 16 bits, counted from the start of the block.
(module
  (import "host" "memory" (memory 16))

  ;; Writes a literal of any length but 0, and returns where it ends.
  (func $literal (param $from i32) (param $length i32) (param $out i32) (result i32)
    (local $stored i32)
    (local.set $stored (i32.sub (local.get $length) (i32.const 1)))
    (if (i32.lt_u (local.get $stored) (i32.const 60))
      (then
        (i32.store8 (local.get $out) (i32.shl (local.get $stored) (i32.const 2)))
        (local.set $out (i32.add (local.get $out) (i32.const 1))))
      (else
        ;; The tags 60 and 61 put the length in the next one or two bytes.
        (i32.store16 offset=1 (local.get $out) (local.get $stored))
        (local.set $stored (i32.gt_u (local.get $stored) (i32.const 255)))
        (i32.store8 (local.get $out) (i32.shl (i32.add (local.get $stored) (i32.const 60)) (i32.const 2)))
        (local.set $out (i32.add (local.get $out) (i32.add (local.get $stored) (i32.const 2))))))
    (memory.copy (local.get $out) (local.get $from) (local.get $length))
    (i32.add (local.get $out) (local.get $length)))

  ;; Writes the elements for the block from $start to $end, of at most 64 KiB, and returns where they end.
  ;; It may read 16 bytes past the input and write 16 past the output.
  (func (export "compress") (param $start i32) (param $end i32) (param $out i32) (result i32)
    (local $in i32) (local $pending i32) (local $limit i32) (local $misses i32) (local $word i32) (local $slot i32)
    (local $earlier i32) (local $length i32) (local $offset i32) (local $same i32) (local $is_short i32)
    (memory.fill (i32.const 0) (i32.const 0) (i32.const 32768))
    ;; The bytes from $pending up to $in have no match, and are not yet written.
    (local.set $pending (local.get $start))
    (local.set $in (i32.add (local.get $start) (i32.const 1)))
    (local.set $limit (i32.sub (local.get $end) (i32.const 4)))
    (block $done
      (loop $next_match
        (local.set $misses (i32.const 32))
        (loop $search
          (br_if $done (i32.gt_s (local.get $in) (local.get $limit)))
          (local.set $word (i32.load (local.get $in)))
          (local.set $slot
            (i32.shl (i32.shr_u (i32.mul (local.get $word) (i32.const 0x9e3779b1)) (i32.const 18)) (i32.const 1)))
          (local.set $earlier (i32.add (local.get $start) (i32.load16_u (local.get $slot))))
          (i32.store16 (local.get $slot) (i32.sub (local.get $in) (local.get $start)))
          (if (i32.ne (local.get $word) (i32.load (local.get $earlier)))
            (then
              ;; The stride grows after every 32 misses, so that bytes which do not compress cost little.
              (local.set $in (i32.add (local.get $in) (i32.shr_u (local.get $misses) (i32.const 5))))
              (local.set $misses (i32.add (local.get $misses) (i32.shr_u (local.get $misses) (i32.const 5))))
              (br $search))))

        ;; A short literal is one move, and is written even if it is empty, which saves a branch.
        (local.set $length (i32.sub (local.get $in) (local.get $pending)))
        (if (i32.le_u (local.get $length) (i32.const 16))
          (then
            (i32.store8 (local.get $out) (i32.shl (i32.sub (local.get $length) (i32.const 1)) (i32.const 2)))
            (v128.store offset=1 (local.get $out) (v128.load (local.get $pending)))
            (local.set $out
              (i32.add (i32.add (local.get $out) (local.get $length)) (i32.ne (local.get $length) (i32.const 0)))))
          (else (local.set $out (call $literal (local.get $pending) (local.get $length) (local.get $out)))))

        (local.set $offset (i32.sub (local.get $in) (local.get $earlier)))
        (local.set $pending (local.get $in))
        (loop $extend
          (local.set $same
            (i32.ctz
              (i32.xor (i32.const -1)
                (i8x16.bitmask
                  (i8x16.eq (v128.load (local.get $in)) (v128.load (i32.sub (local.get $in) (local.get $offset))))))))
          (local.set $in (i32.add (local.get $in) (local.get $same)))
          (if (i32.eq (local.get $same) (i32.const 16))
            (then (br_if $extend (i32.lt_u (local.get $in) (local.get $end))))))
        (if (i32.gt_u (local.get $in) (local.get $end)) (then (local.set $in (local.get $end))))
        (local.set $length (i32.sub (local.get $in) (local.get $pending)))
        (local.set $pending (local.get $in))

        ;; A copy holds up to 64 bytes. A longer match is cut so that at least four are left for the last.
        (block $last_copy
          (loop $long_copy
            (br_if $last_copy (i32.le_u (local.get $length) (i32.const 64)))
            (local.set $same (select (i32.const 64) (i32.const 60) (i32.ge_u (local.get $length) (i32.const 68))))
            (i32.store (local.get $out)
              (i32.or (i32.sub (i32.shl (local.get $same) (i32.const 2)) (i32.const 2))
                (i32.shl (local.get $offset) (i32.const 8))))
            (local.set $out (i32.add (local.get $out) (i32.const 3)))
            (local.set $length (i32.sub (local.get $length) (local.get $same)))
            (br $long_copy)))
        ;; One of under 12 bytes from under 2048 back has a form of two bytes, with the offset's top in the tag.
        (local.set $is_short
          (i32.and (i32.lt_u (local.get $length) (i32.const 12)) (i32.lt_u (local.get $offset) (i32.const 2048))))
        (i32.store (local.get $out)
          (i32.add (i32.add (i32.shl (local.get $length) (i32.const 2)) (i32.shl (local.get $offset) (i32.const 8)))
            (select
              (i32.sub (i32.and (i32.shr_u (local.get $offset) (i32.const 3)) (i32.const 0xe0)) (i32.const 15))
              (i32.const -2)
              (local.get $is_short))))
        (local.set $out (i32.sub (i32.add (local.get $out) (i32.const 3)) (local.get $is_short)))

        ;; Of the places within the match, only the last is entered in the table.
        (local.set $earlier (i32.sub (local.get $in) (i32.const 1)))
        (i32.store16
          (i32.shl
            (i32.shr_u (i32.mul (i32.load (local.get $earlier)) (i32.const 0x9e3779b1)) (i32.const 18)) (i32.const 1))
          (i32.sub (local.get $earlier) (local.get $start)))
        (br $next_match)))
    (if (i32.eq (local.get $pending) (local.get $end)) (then (return (local.get $out))))
    (call $literal (local.get $pending) (i32.sub (local.get $end) (local.get $pending)) (local.get $out))))
