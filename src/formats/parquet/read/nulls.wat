;; From levels to NULLs, and from the values that are present to a value for each row. All work on whole groups, and so
;; may read and write up to 64 bytes too many. Counts are never 0.
(module
  (import "host" "memory" (memory 1))

  ;; For each pattern of NULLs in four rows, the shuffle that deals the next values out to the other rows.
  (data (i32.const 0)
    "\00\01\02\03\04\05\06\07\08\09\0a\0b\0c\0d\0e\0f"
    "\80\80\80\80\00\01\02\03\04\05\06\07\08\09\0a\0b"
    "\00\01\02\03\80\80\80\80\04\05\06\07\08\09\0a\0b"
    "\80\80\80\80\80\80\80\80\00\01\02\03\04\05\06\07"
    "\00\01\02\03\04\05\06\07\80\80\80\80\08\09\0a\0b"
    "\80\80\80\80\00\01\02\03\80\80\80\80\04\05\06\07"
    "\00\01\02\03\80\80\80\80\80\80\80\80\04\05\06\07"
    "\80\80\80\80\80\80\80\80\80\80\80\80\00\01\02\03"
    "\00\01\02\03\04\05\06\07\08\09\0a\0b\80\80\80\80"
    "\80\80\80\80\00\01\02\03\04\05\06\07\80\80\80\80"
    "\00\01\02\03\80\80\80\80\04\05\06\07\80\80\80\80"
    "\80\80\80\80\80\80\80\80\00\01\02\03\80\80\80\80"
    "\00\01\02\03\04\05\06\07\80\80\80\80\80\80\80\80"
    "\80\80\80\80\00\01\02\03\80\80\80\80\80\80\80\80"
    "\00\01\02\03\80\80\80\80\80\80\80\80\80\80\80\80"
    "\80\80\80\80\80\80\80\80\80\80\80\80\80\80\80\80")

  ;; Replaces each level by 1 if it is below $least, and else by 0. Returns how many were below.
  (func (export "mark_below") (param $at i32) (param $count i32) (param $least i32) (result i32)
    (local $end i32) (local $are_below v128) (local $total i32)
    (local.set $end (i32.add (local.get $at) (local.get $count)))
    (v128.store (local.get $end) (i8x16.splat (local.get $least)))
    (loop $group
      (local.set $are_below (i8x16.lt_u (v128.load (local.get $at)) (i8x16.splat (local.get $least))))
      (v128.store (local.get $at) (i8x16.neg (local.get $are_below)))
      (local.set $total (i32.add (local.get $total) (i32.popcnt (i8x16.bitmask (local.get $are_below)))))
      (br_if $group (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (local.get $total))

  ;; Writes $filler for each row that is NULL, and the next of the 32-bit values for each other.
  (func (export "spread") (param $nulls i32) (param $count i32) (param $from i32) (param $filler i32) (param $to i32)
    (local $end i32) (local $pattern i32) (local $shuffle v128)
    (local.set $end (i32.add (local.get $nulls) (local.get $count)))
    (i32.store (local.get $end) (i32.const 0))
    (loop $group
      ;; The product gathers the low bits of four bytes in its top byte.
      (local.set $pattern (i32.shr_u (i32.mul (i32.load (local.get $nulls)) (i32.const 0x01020408)) (i32.const 24)))
      (local.set $shuffle (v128.load (i32.shl (local.get $pattern) (i32.const 4))))
      (v128.store (local.get $to)
        (v128.or
          (i8x16.swizzle (v128.load (local.get $from)) (local.get $shuffle))
          (v128.and (i32x4.splat (local.get $filler)) (i32x4.shr_s (local.get $shuffle) (i32.const 31)))))
      (local.set $from
        (i32.add (local.get $from) (i32.sub (i32.const 16) (i32.shl (i32.popcnt (local.get $pattern)) (i32.const 2)))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $group (i32.lt_u (local.tee $nulls (i32.add (local.get $nulls) (i32.const 4))) (local.get $end))))))
