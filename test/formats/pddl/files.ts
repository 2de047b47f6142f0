import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/cli.js';

const scenario = (file: string) => readFileSync(join(root, 'scenarios/ward-robots', file), 'utf8');

export const WARD = {
  text: scenario('plan.txt'),
  domain: scenario('domain.pddl'),
  problem: scenario('problem.pddl'),
  ranges: scenario('ranges.csv'),
};

/** A domain that uses most of the language. */
export const LIFT = {
  domain: `(define (domain Lift) ; brackets in a comment: ) (
(:requirements :adl :fluents :durative-actions :duration-inequalities :timed-initial-literals)
(:types guest porter - person  floor person crate)
(:constants Ground - floor)
(:predicates (at ?x - (either person crate) ?f - floor) (inside ?x - (either person crate)) (lift-at ?f - floor) (rang))
(:functions (height ?f -floor) (charge) (speed) - number)
(:action board
  :parameters (?x - (either person crate) ?f - floor)
  :precondition (and (lift-at ?f) (at?x?f) (not (exists (?x - porter) (inside ?x))))
  :effect (inside ?x))
(:action ring :effect (rang))
(:durative-action travel
  :parameters (?from ?to - floor)
  :duration (= ?duration (/ (- (height ?to) (height ?from)) (speed)))
  :condition (and (at start (lift-at ?from)) (at start (not (= ?from ?to)))
                  (forall (?p - porter) (over all (imply (inside ?p) (> charge 0)))))
  :effect (and (at start (not (lift-at ?from))) (at end (lift-at ?to))
               (forall (?x - (either person crate))
                 (at end (when (inside ?x) (and (not (at ?x ?from)) (at ?x ?to)))))))
(:durative-action recharge
  :parameters ()
  :duration (and (>= ?duration 1) (<= ?duration 9))
  :condition (over all (lift-at ground))
  :effect (at end (increase (charge) (* 2 ?duration)))))`,
  problem: `(define (problem up) (:domain lift)
(:objects Ann bob - guest box - crate top - floor)
(:init (lift-at ground) (at ann ground) (at bob ground) (at box ground)
  (= (height ground) 0) (= (height top) 12) (= (speed) 2) (= (charge) 1))
(:goal (and (at ann top) (at box top))))`,
  text: `0.000: (board ann ground)
0.000: (board box ground)
0.001: (travel ground top) [6.000]
`,
};
