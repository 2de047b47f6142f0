;; The block kernel in WebAssembly. operations.ts describes each operation, and plain-kernel.ts has the same arithmetic
;; in JavaScript. The two must agree to the last bit. After a change here, `npm run kernel` writes simd-binary.ts again.
;;
;; Within this file a row is an address in bytes, and a cell has 8 bytes. `$at` counts the bytes along a row, up to
;; `$size`. A vector holds two cells, so most loops take two lanes at a time.
(module
  (import "block" "memory" (memory 1))
  (import "block" "help" (func $help (param $operation i32) (param $lanes i32) (result i32)))

  (func (export "run") (param $code i32) (param $length i32) (param $count i32)
    (local $operation i32) (local $size i32) (local $lanes i32) (local $left i32)
    (local $target i32) (local $first i32) (local $second i32) (local $table i32) (local $a f64) (local $b f64)
    (local.set $code (i32.shl (local.get $code) (i32.const 3)))
    (local.set $size (i32.shl (local.get $count) (i32.const 3)))
    (local.set $lanes (i32.shr_u (i32.const -1) (i32.sub (i32.const 32) (local.get $count))))
    (loop $operations
      (local.set $target (i32.shl (i32.load offset=4 (local.get $code)) (i32.const 3)))
      (local.set $first (i32.shl (i32.load offset=8 (local.get $code)) (i32.const 3)))
      (local.set $second (i32.shl (i32.load offset=12 (local.get $code)) (i32.const 3)))
      (local.set $table (i32.shl (i32.load offset=16 (local.get $code)) (i32.const 3)))
      (local.set $a (f64.load offset=24 (local.get $code)))
      (local.set $b (f64.load offset=32 (local.get $code)))
      ;; A switch on the kind. Each case follows the end of the block that has its name. It goes on to `$done`, or
      ;; gives `$withHelp` the lanes that are left for the helper.
      (block $done
        (local.set $left (i32.and (local.get $lanes) (block $withHelp (result i32)
          (block $helper (block $reaching (block $opening (block $ticks (block $rejection (block $quantile
          (block $uniform (block $alea (block $hash (block $range (block $sum (block $maximum
            (br_table $maximum $sum $range $hash $alea $uniform $quantile $rejection $ticks $opening $reaching $helper
              (i32.load (local.get $code))))
          (call $maximum (local.get $target) (local.get $first) (local.get $second) (local.get $a) (local.get $size))
          (br $done))
          (call $sum (local.get $target) (local.get $first) (local.get $second) (local.get $a) (local.get $size))
          (br $done))
          (call $range (local.get $target) (local.get $first) (local.get $second) (local.get $size))
          (br $done))
          (call $hash (local.get $target) (local.get $first) (i32.load offset=12 (local.get $code)) (local.get $size))
          (br $done))
          (call $alea (local.get $target) (local.get $first) (local.get $size))
          (br $done))
          (call $uniform (local.get $target) (local.get $first) (local.get $a) (local.get $b) (local.get $size))
          (br $done))
          (br $withHelp (call $quantile
            (local.get $target) (local.get $first) (local.get $table) (local.get $a) (local.get $b) (local.get $size))))
          (call $rejection
            (local.get $operation) (local.get $target) (local.get $first) (local.get $table) (local.get $lanes))
          (br $done))
          (call $ticks
            (local.get $target) (local.get $first) (local.get $table) (local.get $a) (local.get $b) (local.get $size))
          (br $done))
          (br $withHelp (call $opening (local.get $target) (local.get $first) (local.get $second)
            (local.get $table) (local.get $a) (local.get $b) (local.get $size))))
          (br $withHelp (call $reaching (local.get $target) (local.get $first) (local.get $second)
            (local.get $table) (local.get $a) (local.get $b) (local.get $size))))
          (local.get $lanes))))
        (if (local.get $left) (then (drop (call $help (local.get $operation) (local.get $left))))))
      (local.set $code (i32.add (local.get $code) (i32.const 40)))
      (local.set $operation (i32.add (local.get $operation) (i32.const 1)))
      (br_if $operations (i32.lt_u (local.get $operation) (local.get $length)))))

  ;; target = max(first, second + lag)
  (func $maximum (param $target i32) (param $first i32) (param $second i32) (param $lag f64) (param $size i32)
    (local $at i32) (local $lags v128)
    (local.set $lags (f64x2.splat (local.get $lag)))
    (loop $pairs
      (v128.store (i32.add (local.get $target) (local.get $at))
        (f64x2.pmax
          (v128.load (i32.add (local.get $first) (local.get $at)))
          (f64x2.add (v128.load (i32.add (local.get $second) (local.get $at))) (local.get $lags))))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size)))))

  ;; target = first + min(second, cap)
  (func $sum (param $target i32) (param $first i32) (param $second i32) (param $cap f64) (param $size i32)
    (local $at i32) (local $caps v128)
    (local.set $caps (f64x2.splat (local.get $cap)))
    (loop $pairs
      (v128.store (i32.add (local.get $target) (local.get $at))
        (f64x2.add
          (v128.load (i32.add (local.get $first) (local.get $at)))
          (f64x2.pmin (v128.load (i32.add (local.get $second) (local.get $at))) (local.get $caps))))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size)))))

  ;; target[0] = the least of first - second, and target[1] = the most
  (func $range (param $target i32) (param $first i32) (param $second i32) (param $size i32)
    (local $at i32) (local $gap v128) (local $least v128) (local $most v128)
    (local.set $least (v128.const f64x2 inf inf))
    (local.set $most (v128.const f64x2 -inf -inf))
    (loop $pairs
      (local.set $gap
        (f64x2.sub
          (v128.load (i32.add (local.get $first) (local.get $at)))
          (v128.load (i32.add (local.get $second) (local.get $at)))))
      (local.set $least (f64x2.pmin (local.get $least) (local.get $gap)))
      (local.set $most (f64x2.pmax (local.get $most) (local.get $gap)))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size))))
    (v128.store64_lane 0 (local.get $target)
      (f64x2.pmin (local.get $least) (f64x2.splat (f64x2.extract_lane 1 (local.get $least)))))
    (v128.store64_lane offset=8 0 (local.get $target)
      (f64x2.pmax (local.get $most) (f64x2.splat (f64x2.extract_lane 1 (local.get $most))))))

  ;; target = shareOf(scramble(words ^ key)), four lanes at a time
  (func $hash (param $target i32) (param $words i32) (param $key i32) (param $size i32)
    (local $end i32) (local $keys v128) (local $bits v128)
    (local.set $end (i32.add (local.get $target) (local.get $size)))
    (local.set $keys (i32x4.splat (local.get $key)))
    (loop $fours
      (local.set $bits (v128.xor (v128.load (local.get $words)) (local.get $keys)))
      (local.set $bits (v128.xor (local.get $bits) (i32x4.shr_u (local.get $bits) (i32.const 16))))
      (local.set $bits (i32x4.mul (local.get $bits) (i32x4.splat (i32.const 0x21f0aaad))))
      (local.set $bits (v128.xor (local.get $bits) (i32x4.shr_u (local.get $bits) (i32.const 15))))
      (local.set $bits (i32x4.mul (local.get $bits) (i32x4.splat (i32.const 0x735a2d97))))
      (local.set $bits (v128.xor (local.get $bits) (i32x4.shr_u (local.get $bits) (i32.const 15))))
      ;; As the low half of the number 2^20, 32 bits add bits / 2^32 to it. Taking 2^20 - 2^-33 away leaves the share.
      (v128.store (local.get $target)
        (f64x2.sub
          (v128.or (i64x2.extend_low_i32x4_u (local.get $bits)) (v128.const f64x2 0x1p20 0x1p20))
          (v128.const f64x2 0x1.fffffffffffffp19 0x1.fffffffffffffp19)))
      (v128.store offset=16 (local.get $target)
        (f64x2.sub
          (v128.or (i64x2.extend_high_i32x4_u (local.get $bits)) (v128.const f64x2 0x1p20 0x1p20))
          (v128.const f64x2 0x1.fffffffffffffp19 0x1.fffffffffffffp19)))
      (local.set $words (i32.add (local.get $words) (i32.const 16)))
      (br_if $fours (i32.lt_u (local.tee $target (i32.add (local.get $target) (i32.const 32))) (local.get $end)))))

  ;; target = nextAlea(state). The state's rows are 256 bytes apart: the oldest number, the next, the newest, the carry.
  (func $alea (param $target i32) (param $state i32) (param $size i32)
    (local $end i32) (local $product v128) (local $carry v128) (local $share v128)
    (local.set $end (i32.add (local.get $target) (local.get $size)))
    (loop $pairs
      (local.set $product
        (f64x2.add
          (f64x2.mul (v128.load (local.get $state)) (v128.const f64x2 2091639 2091639))
          (f64x2.mul (v128.load offset=768 (local.get $state)) (v128.const f64x2 0x1p-32 0x1p-32))))
      (local.set $carry (f64x2.floor (local.get $product)))
      (local.set $share (f64x2.sub (local.get $product) (local.get $carry)))
      (v128.store (local.get $state) (v128.load offset=256 (local.get $state)))
      (v128.store offset=256 (local.get $state) (v128.load offset=512 (local.get $state)))
      (v128.store offset=512 (local.get $state) (local.get $share))
      (v128.store offset=768 (local.get $state) (local.get $carry))
      (v128.store (local.get $target) (local.get $share))
      (local.set $state (i32.add (local.get $state) (i32.const 16)))
      (br_if $pairs (i32.lt_u (local.tee $target (i32.add (local.get $target) (i32.const 16))) (local.get $end)))))

  ;; target = least + floor(share * (span + 1))
  (func $uniform (param $target i32) (param $shares i32) (param $least f64) (param $span f64) (param $size i32)
    (local $at i32) (local $leasts v128) (local $choices v128)
    (local.set $leasts (f64x2.splat (local.get $least)))
    (local.set $choices (f64x2.splat (f64.add (local.get $span) (f64.const 1))))
    (loop $pairs
      (v128.store (i32.add (local.get $target) (local.get $at))
        (f64x2.add (local.get $leasts)
          (f64x2.floor (f64x2.mul (v128.load (i32.add (local.get $shares) (local.get $at))) (local.get $choices)))))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size)))))

  ;; target = least + floor((low + (place - step) * (high - low)) * span + 0.5), where place = 512 * share, and the table
  ;; has low and high at step = floor(place). Returns the lanes in the first or the last step.
  (func $quantile
    (param $target i32) (param $shares i32) (param $table i32) (param $least f64) (param $span f64) (param $size i32)
    (result i32)
    (local $at i32) (local $tails i32) (local $leasts v128) (local $spans v128)
    (local $place v128) (local $step v128) (local $offsets v128) (local $one v128) (local $other v128)
    (local $low v128) (local $high v128)
    (local.set $leasts (f64x2.splat (local.get $least)))
    (local.set $spans (f64x2.splat (local.get $span)))
    (loop $pairs
      (local.set $place
        (f64x2.mul (v128.load (i32.add (local.get $shares) (local.get $at))) (v128.const f64x2 512 512)))
      (local.set $step (f64x2.floor (local.get $place)))
      ;; Adding 2^50 leaves four times the step, which is its offset in the table, in the low half of each number.
      (local.set $offsets (f64x2.add (local.get $step) (v128.const f64x2 0x1p50 0x1p50)))
      (local.set $one (f64x2.promote_low_f32x4
        (v128.load64_zero (i32.add (local.get $table) (i32x4.extract_lane 0 (local.get $offsets))))))
      (local.set $other (f64x2.promote_low_f32x4
        (v128.load64_zero (i32.add (local.get $table) (i32x4.extract_lane 2 (local.get $offsets))))))
      (local.set $low (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $one) (local.get $other)))
      (local.set $high (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $one) (local.get $other)))
      (v128.store (i32.add (local.get $target) (local.get $at))
        (f64x2.add (local.get $leasts)
          (f64x2.floor
            (f64x2.add
              (f64x2.mul
                (f64x2.add (local.get $low)
                  (f64x2.mul
                    (f64x2.sub (local.get $place) (local.get $step))
                    (f64x2.sub (local.get $high) (local.get $low))))
                (local.get $spans))
              (v128.const f64x2 0.5 0.5)))))
      (local.set $tails (i32.or (local.get $tails)
        (i32.shl
          (i64x2.bitmask (v128.or
            (f64x2.lt (local.get $step) (v128.const f64x2 0.5 0.5))
            (f64x2.ge (local.get $step) (v128.const f64x2 511 511))))
          (i32.shr_u (local.get $at) (i32.const 3)))))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size))))
    (local.get $tails))

  ;; Each round makes one try in each lane that has yet to have one accepted. A try is two numbers of the lane's stream:
  ;; a share, which is written to the target, and a height. This goes one lane at a time.
  (func $rejection (param $operation i32) (param $target i32) (param $states i32) (param $table i32) (param $lanes i32)
    (local $lane i32) (local $state i32) (local $column i32) (local $isAbove i32) (local $rejected i32) (local $undecided i32)
    (local $product f64) (local $carry f64) (local $share f64) (local $height f64)
    (loop $rounds
      (local.set $rejected (i32.const 0))
      (local.set $undecided (i32.const 0))
      (loop $tries
        (local.set $lane (i32.ctz (local.get $lanes)))
        (local.set $state (i32.add (local.get $states) (i32.shl (local.get $lane) (i32.const 3))))
        (local.set $product
          (f64.add
            (f64.mul (f64.load (local.get $state)) (f64.const 2091639))
            (f64.mul (f64.load offset=768 (local.get $state)) (f64.const 0x1p-32))))
        (local.set $carry (f64.floor (local.get $product)))
        (local.set $share (f64.sub (local.get $product) (local.get $carry)))
        (local.set $product
          (f64.add
            (f64.mul (f64.load offset=256 (local.get $state)) (f64.const 2091639))
            (f64.mul (local.get $carry) (f64.const 0x1p-32))))
        (local.set $carry (f64.floor (local.get $product)))
        (local.set $height (f64.sub (local.get $product) (local.get $carry)))
        (f64.store (local.get $state) (f64.load offset=512 (local.get $state)))
        (f64.store offset=256 (local.get $state) (local.get $share))
        (f64.store offset=512 (local.get $state) (local.get $height))
        (f64.store offset=768 (local.get $state) (local.get $carry))
        (f64.store (i32.add (local.get $target) (i32.shl (local.get $lane) (i32.const 3))) (local.get $share))

        ;; Adding 2^49 leaves eight times the column, which is its offset in the table, in the low half of the number.
        (local.set $column (i32.add (local.get $table)
          (i32.wrap_i64 (i64.reinterpret_f64
            (f64.add (f64.floor (f64.mul (local.get $share) (f64.const 128))) (f64.const 0x1p49))))))
        (local.set $isAbove (f64.gt (local.get $height) (f64.promote_f32 (f32.load offset=4 (local.get $column)))))
        (local.set $rejected (i32.or (local.get $rejected) (i32.shl (local.get $isAbove) (local.get $lane))))
        (local.set $undecided (i32.or (local.get $undecided)
          (i32.shl
            (i32.sub (f64.ge (local.get $height) (f64.promote_f32 (f32.load (local.get $column)))) (local.get $isAbove))
            (local.get $lane))))
        (br_if $tries (local.tee $lanes (i32.and (local.get $lanes) (i32.sub (local.get $lanes) (i32.const 1))))))
      (if (local.get $undecided)
        (then (local.set $rejected
          (i32.or (local.get $rejected) (call $help (local.get $operation) (local.get $undecided))))))
      (br_if $rounds (local.tee $lanes (local.get $rejected)))))

  ;; target = min(floor((least + share * span) * divisor / step + 0.5), most), where the last three are at `$table`
  (func $ticks
    (param $target i32) (param $shares i32) (param $table i32) (param $least f64) (param $span f64) (param $size i32)
    (local $at i32) (local $units v128)
    (loop $pairs
      (local.set $units
        (f64x2.add (f64x2.splat (local.get $least))
          (f64x2.mul (v128.load (i32.add (local.get $shares) (local.get $at))) (f64x2.splat (local.get $span)))))
      (v128.store (i32.add (local.get $target) (local.get $at))
        (f64x2.pmin
          (f64x2.floor
            (f64x2.add
              (f64x2.div
                (f64x2.mul (local.get $units) (v128.load64_splat (local.get $table)))
                (v128.load64_splat offset=8 (local.get $table)))
              (v128.const f64x2 0.5 0.5)))
          (v128.load64_splat offset=16 (local.get $table))))
      (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $size)))))

  ;; Where the table that a cell of a calendar points to begins.
  (func $tableAt (param $cell i32) (result i32)
    (i32.shl (i32.trunc_f64_s (f64.load (local.get $cell))) (i32.const 3)))

  ;; target = max(moment, opens[period]) and worked = before[period] - opens[period] + target, where moment = source + offset,
  ;; and the period is the first that closes after moment - early. Returns the lanes that the table does not cover.
  ;; This and the next go one lane at a time, and hold a period as its offset in bytes.
  (func $opening
    (param $target i32) (param $source i32) (param $worked i32) (param $table i32) (param $offset f64) (param $early f64)
    (param $size i32) (result i32)
    (local $at i32) (local $uncovered i32) (local $period i32)
    (local $opens i32) (local $closes i32) (local $before i32) (local $byMoment i32)
    (local $moment f64) (local $open f64) (local $work f64)
    (local.set $opens (call $tableAt (i32.add (local.get $table) (i32.const 24))))
    (local.set $closes (call $tableAt (i32.add (local.get $table) (i32.const 32))))
    (local.set $before (call $tableAt (i32.add (local.get $table) (i32.const 40))))
    (local.set $byMoment (call $tableAt (i32.add (local.get $table) (i32.const 48))))
    (loop $lanes
      (local.set $moment (f64.add (f64.load (i32.add (local.get $source) (local.get $at))) (local.get $offset)))
      (block $covered
        (block $outside
          (br_if $outside (i32.eqz (f64.ge (local.get $moment) (local.get $early))))
          (br_if $outside (f64.ge (local.get $moment) (f64.load offset=8 (local.get $table))))
          (local.set $period (i32.shl
            (i32.load (i32.add (local.get $byMoment) (i32.wrap_i64 (i64.reinterpret_f64
              (f64.add (f64.floor (f64.mul (local.get $moment) (f64.load (local.get $table)))) (f64.const 0x1p50))))))
            (i32.const 3)))
          (loop $search
            (if (f64.le
                (f64.load (i32.add (local.get $closes) (local.get $period)))
                (f64.sub (local.get $moment) (local.get $early)))
              (then (local.set $period (i32.add (local.get $period) (i32.const 8))) (br $search))))
          (local.set $open (f64.load (i32.add (local.get $opens) (local.get $period))))
          ;; The vector's maximum has no branch, and `f64.max` has.
          (local.set $moment
            (f64x2.extract_lane 0 (f64x2.pmax (f64x2.splat (local.get $moment)) (f64x2.splat (local.get $open)))))
          (f64.store (i32.add (local.get $target) (local.get $at)) (local.get $moment))
          (local.set $work
            (f64.add
              (f64.sub (f64.load (i32.add (local.get $before) (local.get $period))) (local.get $open))
              (local.get $moment)))
          (br $covered))
        (local.set $work (f64.const inf))
        (local.set $uncovered
          (i32.or (local.get $uncovered) (i32.shl (i32.const 1) (i32.shr_u (local.get $at) (i32.const 3))))))
      (f64.store (i32.add (local.get $worked) (local.get $at)) (local.get $work))
      (br_if $lanes (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $size))))
    (local.get $uncovered))

  ;; target = opens[period] - before[period] + worked, where worked = source + sign * gap, and the period is the first that
  ;; ends after worked - early. Returns the lanes that are left to the helper.
  (func $reaching
    (param $target i32) (param $source i32) (param $gaps i32) (param $table i32) (param $sign f64) (param $early f64)
    (param $size i32) (result i32)
    (local $at i32) (local $left i32) (local $period i32) (local $opens i32) (local $before i32) (local $byWork i32)
    (local $gap f64) (local $worked f64)
    (local.set $opens (call $tableAt (i32.add (local.get $table) (i32.const 24))))
    (local.set $before (call $tableAt (i32.add (local.get $table) (i32.const 40))))
    (local.set $byWork (call $tableAt (i32.add (local.get $table) (i32.const 56))))
    (loop $lanes
      (local.set $gap (f64.load (i32.add (local.get $gaps) (local.get $at))))
      (local.set $worked
        (f64.add (f64.load (i32.add (local.get $source) (local.get $at))) (f64.mul (local.get $sign) (local.get $gap))))
      (block $covered
        (block $outside
          (br_if $outside (f64.le (local.get $gap) (f64.const 0)))
          (br_if $outside (i32.eqz (f64.gt (local.get $worked) (f64.const 0))))
          (br_if $outside (f64.ge (local.get $worked) (f64.load offset=16 (local.get $table))))
          (local.set $period (i32.shl
            (i32.load (i32.add (local.get $byWork) (i32.wrap_i64 (i64.reinterpret_f64
              (f64.add (f64.floor (f64.mul (local.get $worked) (f64.load (local.get $table)))) (f64.const 0x1p50))))))
            (i32.const 3)))
          (loop $search
            (if (f64.le
                (f64.load offset=8 (i32.add (local.get $before) (local.get $period)))
                (f64.sub (local.get $worked) (local.get $early)))
              (then (local.set $period (i32.add (local.get $period) (i32.const 8))) (br $search))))
          (f64.store (i32.add (local.get $target) (local.get $at))
            (f64.add
              (f64.sub
                (f64.load (i32.add (local.get $opens) (local.get $period)))
                (f64.load (i32.add (local.get $before) (local.get $period))))
              (local.get $worked)))
          (br $covered))
        (local.set $left (i32.or (local.get $left) (i32.shl (i32.const 1) (i32.shr_u (local.get $at) (i32.const 3))))))
      (br_if $lanes (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $size))))
    (local.get $left)))
