;; The inner loops of Zstandard decompression. block_decoder.ts reads the headers and builds the tables:
;;  16384  the Huffman table: 2,048 entries of a code's length and then its symbol
;;  20480  the states of literal lengths, 24576 of offsets, and 28672 of match lengths. A state is eight bytes: its
;;         code's base value (4), the code's extra bits (1), the bits that it reads (1), and what they are added to (2)
;;  32768  the three recent offsets
;;  33024  for each offset under 16, the 32 indexes that repeat a pattern of that length
;;  33536  the bits left in each of four streams
;;  33792  the literals of a block
;; Streams are read backward, so a count of the bits left is also a position.
(module
  (import "host" "memory" (memory 16))

  (start $fill_patterns)
  (func $fill_patterns
    (local $i i32)
    (local.set $i (i32.const 32))
    (loop $next
      (i32.store8 offset=33024 (local.get $i)
        (i32.rem_u (i32.and (local.get $i) (i32.const 31)) (i32.shr_u (local.get $i) (i32.const 5))))
      (br_if $next (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 512)))))

  ;; The $count bits, at most 24, from the position $bit.
  (func $bits_at (param $from i32) (param $bit i32) (param $count i32) (result i32)
    (i32.and (i32.sub (i32.shl (i32.const 1) (local.get $count)) (i32.const 1))
      (i32.shr_u (i32.load (i32.add (local.get $from) (i32.shr_s (local.get $bit) (i32.const 3))))
        (i32.and (local.get $bit) (i32.const 7)))))

  ;; Decodes literals from one stream. Returns the bits left, which should be none.
  (func (export "decode_stream") (param $from i32) (param $bits i32) (param $to i32) (param $end i32) (result i32)
    (local $entry i32)
    (loop $next
      (if (i32.lt_u (local.get $to) (local.get $end))
        (then
          (local.set $entry
            (i32.shl (call $bits_at (local.get $from) (i32.sub (local.get $bits) (i32.const 11)) (i32.const 11))
              (i32.const 1)))
          (i32.store8 (local.get $to) (i32.load8_u offset=16385 (local.get $entry)))
          (local.set $bits (i32.sub (local.get $bits) (i32.load8_u offset=16384 (local.get $entry))))
          (local.set $to (i32.add (local.get $to) (i32.const 1)))
          (br $next))))
    (local.get $bits))

  ;; Decodes four streams side by side into quarters of $size literals, five at a time while the $last and shortest
  ;; has room. Returns how many each gave.
  (func (export "decode_four") (param $from i32) (param $top1 i32) (param $top2 i32) (param $top3 i32) (param $top4 i32)
    (param $size i32) (param $last i32) (result i32)
    (local $to i32) (local $stop i32) (local $entry i32) (local $window i32) (local $size2 i32) (local $size3 i32)
    (local $word1 i64) (local $word2 i64) (local $word3 i64) (local $word4 i64)
    (local.set $window (i32.sub (local.get $from) (i32.const 7)))
    (local.set $size2 (i32.mul (local.get $size) (i32.const 2)))
    (local.set $size3 (i32.mul (local.get $size) (i32.const 3)))
    ;; From here a position is that of the next bit. It goes at the top of a word, and a marker at the bottom, whose
    ;; place afterwards tells how many bits were used.
    (local.set $top1 (i32.sub (local.get $top1) (i32.const 1)))
    (local.set $top2 (i32.sub (local.get $top2) (i32.const 1)))
    (local.set $top3 (i32.sub (local.get $top3) (i32.const 1)))
    (local.set $top4 (i32.sub (local.get $top4) (i32.const 1)))
    (loop $refill
      (if (i32.le_u (local.tee $stop (i32.add (local.get $to) (i32.const 5))) (local.get $last))
        (then
          (local.set $word1
            (i64.shl
              (i64.or (i64.const 1)
                (i64.load (i32.add (local.get $window) (i32.shr_s (local.get $top1) (i32.const 3)))))
              (i64.extend_i32_u (i32.and (i32.xor (local.get $top1) (i32.const -1)) (i32.const 7)))))
          (local.set $word2
            (i64.shl
              (i64.or (i64.const 1)
                (i64.load (i32.add (local.get $window) (i32.shr_s (local.get $top2) (i32.const 3)))))
              (i64.extend_i32_u (i32.and (i32.xor (local.get $top2) (i32.const -1)) (i32.const 7)))))
          (local.set $word3
            (i64.shl
              (i64.or (i64.const 1)
                (i64.load (i32.add (local.get $window) (i32.shr_s (local.get $top3) (i32.const 3)))))
              (i64.extend_i32_u (i32.and (i32.xor (local.get $top3) (i32.const -1)) (i32.const 7)))))
          (local.set $word4
            (i64.shl
              (i64.or (i64.const 1)
                (i64.load (i32.add (local.get $window) (i32.shr_s (local.get $top4) (i32.const 3)))))
              (i64.extend_i32_u (i32.and (i32.xor (local.get $top4) (i32.const -1)) (i32.const 7)))))
          (loop $symbol
            (local.set $entry
              (i32.load16_u offset=16384
                (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $word1) (i64.const 53))) (i32.const 1))))
            (local.set $word1 (i64.shl (local.get $word1) (i64.extend_i32_u (local.get $entry))))
            (i32.store8 offset=33792 (local.get $to)
              (i32.shr_u (local.get $entry) (i32.const 8)))
            (local.set $entry
              (i32.load16_u offset=16384
                (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $word2) (i64.const 53))) (i32.const 1))))
            (local.set $word2 (i64.shl (local.get $word2) (i64.extend_i32_u (local.get $entry))))
            (i32.store8 offset=33792 (i32.add (local.get $to) (local.get $size))
              (i32.shr_u (local.get $entry) (i32.const 8)))
            (local.set $entry
              (i32.load16_u offset=16384
                (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $word3) (i64.const 53))) (i32.const 1))))
            (local.set $word3 (i64.shl (local.get $word3) (i64.extend_i32_u (local.get $entry))))
            (i32.store8 offset=33792 (i32.add (local.get $to) (local.get $size2))
              (i32.shr_u (local.get $entry) (i32.const 8)))
            (local.set $entry
              (i32.load16_u offset=16384
                (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $word4) (i64.const 53))) (i32.const 1))))
            (local.set $word4 (i64.shl (local.get $word4) (i64.extend_i32_u (local.get $entry))))
            (i32.store8 offset=33792 (i32.add (local.get $to) (local.get $size3))
              (i32.shr_u (local.get $entry) (i32.const 8)))
            (br_if $symbol (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 1))) (local.get $stop))))
          (local.set $top1
            (i32.sub (i32.or (local.get $top1) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $word1)))))
          (local.set $top2
            (i32.sub (i32.or (local.get $top2) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $word2)))))
          (local.set $top3
            (i32.sub (i32.or (local.get $top3) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $word3)))))
          (local.set $top4
            (i32.sub (i32.or (local.get $top4) (i32.const 7)) (i32.wrap_i64 (i64.ctz (local.get $word4)))))
          (br $refill))))
    (i32.store (i32.const 33536) (local.get $top1))
    (i32.store (i32.const 33540) (local.get $top2))
    (i32.store (i32.const 33544) (local.get $top3))
    (i32.store (i32.const 33548) (local.get $top4))
    (local.get $to))

  (func (export "streams_left") (param $stream i32) (result i32)
    (i32.add (i32.load offset=33536 (i32.shl (local.get $stream) (i32.const 2))) (i32.const 1)))

  ;; Executes $count sequences, and then copies the literals that remain. $logs has a byte for the size of each
  ;; table. Returns where the output ends, or 0 if the block is damaged.
  (func (export "run_sequences") (param $from i32) (param $bits i32) (param $count i32) (param $logs i32)
    (param $literal_count i32) (param $history_start i32) (param $out i32) (param $out_end i32) (result i32)
    (local $literal_state i32) (local $offset_state i32) (local $match_state i32)
    (local $literal_bits i32) (local $offset_bits i32) (local $match_bits i32) (local $state_bits i32)
    (local $literal_length i32) (local $offset i32) (local $match_length i32)
    (local $recent1 i32) (local $recent2 i32) (local $recent3 i32)
    (local $extra_bits i32) (local $choice i32) (local $literal i32) (local $source i32) (local $end i32)
    (local $word i64) (local $pattern v128) (local $rotation v128)
    (local.set $recent1 (i32.load (i32.const 32768)))
    (local.set $recent2 (i32.load (i32.const 32772)))
    (local.set $recent3 (i32.load (i32.const 32776)))
    (block $damaged
      (block $done
        (br_if $done (i32.eqz (local.get $count)))
        (local.set $state_bits (i32.and (i32.shr_u (local.get $logs) (i32.const 0)) (i32.const 255)))
        (local.set $bits (i32.sub (local.get $bits) (local.get $state_bits)))
        (local.set $literal_state
          (i32.shl (call $bits_at (local.get $from) (local.get $bits) (local.get $state_bits)) (i32.const 3)))
        (local.set $state_bits (i32.and (i32.shr_u (local.get $logs) (i32.const 8)) (i32.const 255)))
        (local.set $bits (i32.sub (local.get $bits) (local.get $state_bits)))
        (local.set $offset_state
          (i32.shl (call $bits_at (local.get $from) (local.get $bits) (local.get $state_bits)) (i32.const 3)))
        (local.set $state_bits (i32.and (i32.shr_u (local.get $logs) (i32.const 16)) (i32.const 255)))
        (local.set $bits (i32.sub (local.get $bits) (local.get $state_bits)))
        (local.set $match_state
          (i32.shl (call $bits_at (local.get $from) (local.get $bits) (local.get $state_bits)) (i32.const 3)))
        (loop $sequence
          (br_if $damaged (i32.lt_s (local.get $bits) (i32.const 0)))

          ;; One load gives the extra bits of the offset and of the match length, the later of which lie lower.
          (local.set $offset_bits (i32.load8_u offset=24580 (local.get $offset_state)))
          (local.set $match_bits (i32.load8_u offset=28676 (local.get $match_state)))
          (local.set $bits (i32.sub (local.get $bits) (i32.add (local.get $offset_bits) (local.get $match_bits))))
          (local.set $word
            (i64.shr_u (i64.load (i32.add (local.get $from) (i32.shr_s (local.get $bits) (i32.const 3))))
              (i64.extend_i32_u (i32.and (local.get $bits) (i32.const 7)))))
          (local.set $match_length
            (i32.add (i32.load offset=28672 (local.get $match_state))
              (i32.and (i32.wrap_i64 (local.get $word))
                (i32.sub (i32.shl (i32.const 1) (local.get $match_bits)) (i32.const 1)))))
          (local.set $word (i64.shr_u (local.get $word) (i64.extend_i32_u (local.get $match_bits))))
          (local.set $offset
            (i32.add (i32.load offset=24576 (local.get $offset_state))
              (i32.and (i32.wrap_i64 (local.get $word))
                (i32.sub (i32.shl (i32.const 1) (local.get $offset_bits)) (i32.const 1)))))

          ;; Another gives those of the literal length, and the three next states.
          (local.set $literal_bits (i32.load8_u offset=20485 (local.get $literal_state)))
          (local.set $offset_bits (i32.load8_u offset=24581 (local.get $offset_state)))
          (local.set $match_bits (i32.load8_u offset=28677 (local.get $match_state)))
          (local.set $state_bits
            (i32.add (local.get $literal_bits) (i32.add (local.get $match_bits) (local.get $offset_bits))))
          (local.set $extra_bits (i32.load8_u offset=20484 (local.get $literal_state)))
          (local.set $bits (i32.sub (local.get $bits) (i32.add (local.get $state_bits) (local.get $extra_bits))))
          (local.set $word
            (i64.shr_u (i64.load (i32.add (local.get $from) (i32.shr_s (local.get $bits) (i32.const 3))))
              (i64.extend_i32_u (i32.and (local.get $bits) (i32.const 7)))))
          (local.set $literal_length
            (i32.add (i32.load offset=20480 (local.get $literal_state))
              (i32.and (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.extend_i32_u (local.get $state_bits))))
                (i32.sub (i32.shl (i32.const 1) (local.get $extra_bits)) (i32.const 1)))))
          (local.set $offset_state
            (i32.add (i32.load16_u offset=24582 (local.get $offset_state))
              (i32.and (i32.wrap_i64 (local.get $word))
                (i32.sub (i32.shl (i32.const 1) (local.get $offset_bits)) (i32.const 1)))))
          (local.set $offset_state (i32.shl (local.get $offset_state) (i32.const 3)))
          (local.set $word (i64.shr_u (local.get $word) (i64.extend_i32_u (local.get $offset_bits))))
          (local.set $match_state
            (i32.add (i32.load16_u offset=28678 (local.get $match_state))
              (i32.and (i32.wrap_i64 (local.get $word))
                (i32.sub (i32.shl (i32.const 1) (local.get $match_bits)) (i32.const 1)))))
          (local.set $match_state (i32.shl (local.get $match_state) (i32.const 3)))
          (local.set $word (i64.shr_u (local.get $word) (i64.extend_i32_u (local.get $match_bits))))
          (local.set $literal_state
            (i32.add (i32.load16_u offset=20486 (local.get $literal_state))
              (i32.and (i32.wrap_i64 (local.get $word))
                (i32.sub (i32.shl (i32.const 1) (local.get $literal_bits)) (i32.const 1)))))
          (local.set $literal_state (i32.shl (local.get $literal_state) (i32.const 3)))

          ;; The values 1 to 3 name recent offsets, or the next ones after a sequence with no literals.
          (local.set $choice
            (select (i32.const 5) (i32.add (local.get $offset) (i32.eqz (local.get $literal_length)))
              (i32.gt_u (local.get $offset) (i32.const 3))))
          (local.set $offset
            (select
              (select (local.get $recent1) (local.get $recent2) (i32.eq (local.get $choice) (i32.const 1)))
              (select (local.get $recent3) (i32.sub (local.get $offset) (i32.const 3))
                (i32.eq (local.get $choice) (i32.const 3)))
              (i32.le_u (local.get $choice) (i32.const 2))))
          (if (i32.eq (local.get $choice) (i32.const 4))
            (then (local.set $offset (i32.sub (local.get $recent1) (i32.const 1)))))
          (local.set $recent3
            (select (local.get $recent3) (local.get $recent2) (i32.le_u (local.get $choice) (i32.const 2))))
          (local.set $recent2
            (select (local.get $recent2) (local.get $recent1) (i32.eq (local.get $choice) (i32.const 1))))
          (local.set $recent1 (local.get $offset))

          (local.set $source (local.get $literal))
          (local.set $literal (i32.add (local.get $literal) (local.get $literal_length)))
          (local.set $end (i32.add (local.get $out) (local.get $literal_length)))
          (br_if $damaged (i32.gt_u (local.get $literal) (local.get $literal_count)))
          (br_if $damaged (i32.gt_u (i32.add (local.get $end) (local.get $match_length)) (local.get $out_end)))
          (br_if $damaged
            (i32.ge_u (i32.sub (local.get $offset) (i32.const 1))
              (i32.sub (local.get $end) (local.get $history_start))))
          (v128.store (local.get $out) (v128.load offset=33792 (local.get $source)))
          (if (i32.gt_u (local.get $literal_length) (i32.const 16))
            (then
              (loop $literals
                (local.set $source (i32.add (local.get $source) (i32.const 16)))
                (local.set $out (i32.add (local.get $out) (i32.const 16)))
                (v128.store (local.get $out) (v128.load offset=33792 (local.get $source)))
                (br_if $literals (i32.lt_u (local.get $out) (local.get $end))))))

          (local.set $out (local.get $end))
          (local.set $end (i32.add (local.get $out) (local.get $match_length)))
          ;; Two moves do for most matches, which spares a branch that is hard to predict.
          (local.set $source (i32.sub (local.get $out) (local.get $offset)))
          (local.set $pattern (v128.load (local.get $source)))
          (v128.store (local.get $out) (local.get $pattern))
          (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $source)))
          (if (i32.gt_u (local.get $match_length)
                (select (i32.const 32) (local.get $offset) (i32.ge_u (local.get $offset) (i32.const 16))))
            (then
              (if (i32.ge_u (local.get $offset) (i32.const 16))
                (then
                  (loop $match
                    (local.set $out (i32.add (local.get $out) (i32.const 32)))
                    (local.set $source (i32.add (local.get $source) (i32.const 32)))
                    (v128.store (local.get $out) (v128.load (local.get $source)))
                    (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $source)))
                    (br_if $match (i32.lt_u (i32.add (local.get $out) (i32.const 32)) (local.get $end)))))
                (else
                  ;; A match that overlaps itself repeats a short pattern.
                  (local.set $source (i32.shl (local.get $offset) (i32.const 5)))
                  (local.set $rotation (v128.load offset=33040 (local.get $source)))
                  (local.set $pattern (i8x16.swizzle (local.get $pattern) (v128.load offset=33024 (local.get $source))))
                  (loop $repeat
                    (v128.store (local.get $out) (local.get $pattern))
                    (local.set $pattern (i8x16.swizzle (local.get $pattern) (local.get $rotation)))
                    (br_if $repeat
                      (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end))))))))
          (local.set $out (local.get $end))
          (br_if $sequence (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
        ;; The last sequence has no next states, so those bits were not its own.
        (br_if $damaged (i32.add (local.get $bits) (local.get $state_bits))))

      (i32.store (i32.const 32768) (local.get $recent1))
      (i32.store (i32.const 32772) (local.get $recent2))
      (i32.store (i32.const 32776) (local.get $recent3))
      (local.set $literal_length (i32.sub (local.get $literal_count) (local.get $literal)))
      (local.set $end (i32.add (local.get $out) (local.get $literal_length)))
      (br_if $damaged (i32.gt_u (local.get $end) (local.get $out_end)))
      (memory.copy (local.get $out) (i32.add (local.get $literal) (i32.const 33792)) (local.get $literal_length))
      (return (local.get $end)))
    (i32.const 0)))
