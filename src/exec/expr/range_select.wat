;; Finds the 32-bit integers that lie in a range, eight at a time.
;;
;; The first 256 bytes of memory list, for each mask of four lanes, the lanes that are set.
(module
  (import "host" "memory" (memory 16))

  (start $list_lanes)
  (func $list_lanes
    (local $mask i32) (local $rest i32) (local $at i32)
    (loop $next_mask
      (local.set $rest (local.tee $mask (i32.add (local.get $mask) (i32.const 1))))
      (local.set $at (i32.shl (local.get $mask) (i32.const 4)))
      (loop $next_lane
        (i32.store (local.get $at) (i32.ctz (local.get $rest)))
        (local.set $at (i32.add (local.get $at) (i32.const 4)))
        (br_if $next_lane (local.tee $rest (i32.and (local.get $rest) (i32.sub (local.get $rest) (i32.const 1))))))
      (br_if $next_mask (i32.lt_u (local.get $mask) (i32.const 15)))))

  ;; Replaces the $count values at $start by the rows of those from $min to $max, and returns how many they are.
  ;; It takes whole groups of eight, so the last rows may lie beyond $count.
  (func (export "select_range") (param $start i32) (param $count i32) (param $min i32) (param $max i32) (result i32)
    (local $from i32) (local $to i32) (local $end i32) (local $first i32) (local $second i32)
    (local $origin v128) (local $limit v128) (local $rows v128) (local $four v128)
    ;; Shifted so that $min is the least integer, a value needs one comparison.
    (local.set $min (i32.xor (local.get $min) (i32.const 0x80000000)))
    (local.set $origin (i32x4.splat (local.get $min)))
    (local.set $limit (i32x4.splat (i32.sub (local.get $max) (local.get $min))))
    (local.set $four (i32x4.splat (i32.const 4)))
    (local.set $to (local.tee $from (local.get $start)))
    (local.set $end (i32.add (local.get $start) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (local.set $first
        (i32.xor (i32.const 15)
          (i32x4.bitmask (i32x4.gt_s (i32x4.sub (v128.load (local.get $from)) (local.get $origin)) (local.get $limit)))))
      (local.set $second
        (i32.xor (i32.const 15)
          (i32x4.bitmask
            (i32x4.gt_s (i32x4.sub (v128.load offset=16 (local.get $from)) (local.get $origin)) (local.get $limit)))))
      (v128.store (local.get $to) (i32x4.add (local.get $rows) (v128.load (i32.shl (local.get $first) (i32.const 4)))))
      (local.set $to (i32.add (local.get $to) (i32.shl (i32.popcnt (local.get $first)) (i32.const 2))))
      (local.set $rows (i32x4.add (local.get $rows) (local.get $four)))
      (v128.store (local.get $to) (i32x4.add (local.get $rows) (v128.load (i32.shl (local.get $second) (i32.const 4)))))
      (local.set $to (i32.add (local.get $to) (i32.shl (i32.popcnt (local.get $second)) (i32.const 2))))
      (local.set $rows (i32x4.add (local.get $rows) (local.get $four)))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 32))) (local.get $end))))
    (i32.shr_u (i32.sub (local.get $to) (local.get $start)) (i32.const 2))))
