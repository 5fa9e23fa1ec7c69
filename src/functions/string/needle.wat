;; Looks for where a literal may begin, 32 places at a time, by three of its bytes.
(module
  (import "host" "memory" (memory 1))

  ;; The first address from $at up to $last that has the three bytes of $probes, the lowest first, at the distances 0,
  ;; $second and $third; more than $last if there is none. The bits of $ignored count as set in every byte. It reads up
  ;; to 31 bytes past $last + $third.
  (func (export "next_candidate") (param $at i32) (param $last i32) (param $probes i32) (param $second i32)
    (param $third i32) (param $ignored i32) (result i32)
    (local $bits v128) (local $first_byte v128) (local $second_byte v128) (local $third_byte v128)
    (local $low v128) (local $high v128)
    (local.set $bits (i8x16.splat (local.get $ignored)))
    (local.set $first_byte (i8x16.splat (local.get $probes)))
    (local.set $second_byte (i8x16.splat (i32.shr_u (local.get $probes) (i32.const 8))))
    (local.set $third_byte (i8x16.splat (i32.shr_u (local.get $probes) (i32.const 16))))
    (loop $next
      (if (i32.gt_s (local.get $at) (local.get $last)) (then (return (local.get $at))))
      (local.set $low
        (v128.and (i8x16.eq (local.get $first_byte) (v128.or (local.get $bits) (v128.load (local.get $at))))
          (v128.and
            (i8x16.eq (local.get $second_byte)
              (v128.or (local.get $bits) (v128.load (i32.add (local.get $at) (local.get $second)))))
            (i8x16.eq (local.get $third_byte)
              (v128.or (local.get $bits) (v128.load (i32.add (local.get $at) (local.get $third))))))))
      (local.set $high
        (v128.and (i8x16.eq (local.get $first_byte) (v128.or (local.get $bits) (v128.load offset=16 (local.get $at))))
          (v128.and
            (i8x16.eq (local.get $second_byte)
              (v128.or (local.get $bits) (v128.load offset=16 (i32.add (local.get $at) (local.get $second)))))
            (i8x16.eq (local.get $third_byte)
              (v128.or (local.get $bits) (v128.load offset=16 (i32.add (local.get $at) (local.get $third))))))))
      (local.set $at (i32.add (local.get $at) (i32.const 32)))
      (br_if $next (i32.eqz (v128.any_true (v128.or (local.get $low) (local.get $high))))))
    (i32.add (i32.sub (local.get $at) (i32.const 32))
      (i32.ctz (i32.or (i8x16.bitmask (local.get $low)) (i32.shl (i8x16.bitmask (local.get $high)) (i32.const 16)))))))
