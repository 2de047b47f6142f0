; Robots carry samples from the wards of a hospital to its laboratory.
; A door on the way shuts itself, so one robot holds it open while another drives through.
(define (domain ward-robots)
  (:requirements :typing :durative-actions :fluents :timed-initial-literals)
  (:types robot room door sample)
  (:constants lab - room)

  (:predicates
    (at ?r - robot ?x - room)
    (free ?r - robot)
    (corridor ?x ?y - room)
    (joins ?d - door ?x ?y - room)
    (button ?d - door ?x - room)
    (open ?d - door)
    (waiting ?s - sample ?x - room)
    (carrying ?r - robot ?s - sample)
    (lab-open)
    (delivered ?s - sample))

  (:functions (distance ?x ?y - room) (battery ?r - robot))

  (:durative-action navigate
    :parameters (?r - robot ?from ?to - room)
    :duration (= ?duration (distance ?from ?to))
    :condition (and (at start (at ?r ?from))
                    (at start (free ?r))
                    (at start (corridor ?from ?to))
                    (at start (>= (battery ?r) (distance ?from ?to))))
    :effect (and (at start (not (at ?r ?from)))
                 (at start (decrease (battery ?r) (distance ?from ?to)))
                 (at end (at ?r ?to))))

  (:durative-action hold
    :parameters (?r - robot ?d - door ?x - room)
    :duration (= ?duration 20)
    :condition (and (at start (free ?r)) (at start (button ?d ?x)) (over all (at ?r ?x)))
    :effect (and (at start (not (free ?r))) (at start (open ?d))
                 (at end (free ?r)) (at end (not (open ?d)))))

  (:durative-action pass
    :parameters (?r - robot ?d - door ?from ?to - room)
    :duration (= ?duration 12)
    :condition (and (at start (at ?r ?from))
                    (at start (free ?r))
                    (at start (joins ?d ?from ?to))
                    (over all (open ?d)))
    :effect (and (at start (not (at ?r ?from))) (at end (at ?r ?to))))

  (:durative-action pick
    :parameters (?r - robot ?s - sample ?x - room)
    :duration (= ?duration 10)
    :condition (and (at start (waiting ?s ?x)) (at start (free ?r)) (over all (at ?r ?x)))
    :effect (and (at start (not (waiting ?s ?x))) (at start (not (free ?r)))
                 (at end (carrying ?r ?s)) (at end (free ?r))))

  (:durative-action deliver
    :parameters (?r - robot ?s - sample)
    :duration (= ?duration 8)
    :condition (and (at start (carrying ?r ?s)) (at start (free ?r))
                    (over all (at ?r lab)) (over all (lab-open)))
    :effect (and (at start (not (carrying ?r ?s))) (at start (not (free ?r)))
                 (at end (delivered ?s)) (at end (free ?r)))))
