;; Interleaves the cells of some parts into rows, 16 bytes at a move.
(module
  (import "host" "memory" (memory 16))

  ;; The least start and the greatest end of the cells that are not empty. If all are, the first is the greater.
  (func (export "span") (param $starts i32) (param $ends i32) (param $count i32) (result i32 i32)
    (local $least i32) (local $greatest i32) (local $start i32) (local $end i32)
    (local.set $least (i32.const 0x7fffffff))
    (loop $cell
      (local.set $start (i32.load (local.get $starts)))
      (local.set $end (i32.load (local.get $ends)))
      (local.set $least
        (select (local.get $start) (local.get $least)
          (i32.and (i32.lt_s (local.get $start) (local.get $least)) (i32.ne (local.get $start) (local.get $end)))))
      (local.set $greatest
        (select (local.get $end) (local.get $greatest)
          (i32.and (i32.gt_s (local.get $end) (local.get $greatest)) (i32.ne (local.get $start) (local.get $end)))))
      (local.set $starts (i32.add (local.get $starts) (i32.const 4)))
      (local.set $ends (i32.add (local.get $ends) (i32.const 4)))
      (br_if $cell (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (local.get $least)
    (local.get $greatest))

  ;; Memory begins with four words for each part: where its starts are, where its ends are, what those count from, and
  ;; a mask for the row, which is 0 if all rows share one cell. It writes where each row ends to $row_ends, and returns
  ;; the size of all; or -1 if they would pass $limit. It may read and write 16 bytes too many.
  (func (export "join")
    (param $parts_end i32) (param $count i32) (param $row_ends i32) (param $output i32) (param $limit i32) (result i32)
    (local $row i32) (local $part i32) (local $cell i32) (local $from i32) (local $out i32) (local $end i32)
    (local.set $end (local.get $output))
    (loop $next_row
      (local.set $part (i32.const 0))
      (loop $next_part
        (local.set $cell (i32.and (local.get $row) (i32.load offset=12 (local.get $part))))
        (local.set $from (i32.load (i32.add (i32.load (local.get $part)) (local.get $cell))))
        (local.set $out (local.get $end))
        (local.set $end
          (i32.add (local.get $out)
            (i32.sub (i32.load (i32.add (i32.load offset=4 (local.get $part)) (local.get $cell))) (local.get $from))))
        (if (i32.gt_u (local.get $end) (local.get $limit)) (then (return (i32.const -1))))
        (if (i32.lt_u (local.get $out) (local.get $end))
          (then
            (local.set $from (i32.add (local.get $from) (i32.load offset=8 (local.get $part))))
            (loop $move
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $from (i32.add (local.get $from) (i32.const 16)))
              (br_if $move (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end))))))
        (br_if $next_part
          (i32.lt_u (local.tee $part (i32.add (local.get $part) (i32.const 16))) (local.get $parts_end))))
      (i32.store (i32.add (local.get $row_ends) (local.get $row)) (i32.sub (local.get $end) (local.get $output)))
      (local.set $row (i32.add (local.get $row) (i32.const 4)))
      (br_if $next_row (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.sub (local.get $end) (local.get $output))))
