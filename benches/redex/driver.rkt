#lang typed/racket/base

;; The Racket half of the side-by-side benchmark. It runs the models that come with Racket.
;;
;;   racket driver.rkt race BUG SECONDS   a line `GENERATOR HITS MILLISECONDS` for each generator
;;   racket driver.rkt check FILE         `pass`, `fail` or `raised` for each `MODEL PROGRAM` in FILE

(require racket/match
         typed/racket/unsafe)

(define-type Check (-> Any Any))
(define-type Generator (-> Any))

;; Unchecked, since a contract around Redex's procedures would be timed along with them.
(unsafe-require/typed racket/base
  [(dynamic-require load-check) (-> Any Symbol Check)]
  [(dynamic-require load-generator) (-> Any Symbol (-> Generator))])

;; A submodule of a bug such as "stlc-3", or of a bug-free model such as "stlc".
(: submodule (-> String Symbol Any))
(define (submodule id name)
  (define model (regexp-replace #rx"-[0-9]$" id ""))
  (define folder (match model ["stlc" "stlc+lists"] ["stlc-sub" "stlc-subst"] [_ model]))
  (define (file [stem : String]) `(lib ,(format "redex/benchmark/models/~a/~a.rkt" folder stem)))
  (if (equal? model id) `(submod ,(file "generators") ,name) `(submod ,(file id) generators ,name)))

(: checker (-> String Check))
(define (checker id)
  (if (equal? id "stlc-sub/rewriting")
      (load-check 'redex/examples/stlc+lists+subst 'subst-check)
      (load-check (submodule id 'check-mod) 'check)))

(: verdict (-> Check Any (U 'pass 'fail 'raised)))
(define (verdict check program)
  (with-handlers ([exn:fail? (λ (_) 'raised)])
    (if (check program) 'pass 'fail)))

(: check-file (-> String Void))
(define (check-file path)
  (with-input-from-file path
    (λ ()
      (for ([id (in-port read)])
        (displayln (verdict (checker (format "~a" id)) (read)))))))

;; `spent` is all of its CPU time, and `to-last-hit` the part up to its last counterexample.
(struct runner ([name : Symbol] [restart : (-> Generator)] [next : Generator]
                [hits : Integer] [spent : Real] [to-last-hit : Real])
  #:mutable)

(define enough-hits 5)
(define first-round-ms 250)

;; Runs one generator until it has had `budget` milliseconds in all. A program that is still
;; running at `limit` is abandoned.
(: advance! (-> runner Check Real Real Void))
(define (advance! r check budget limit)
  (define start (- (current-process-milliseconds) (runner-spent r)))
  (define (spent) (- (current-process-milliseconds) start))
  (define (search) : Void
    (when (< (spent) budget)
      (when (eq? (verdict check ((runner-next r))) 'fail)
        (set-runner-hits! r (add1 (runner-hits r)))
        (set-runner-to-last-hit! r (spent))
        (set-runner-next! r ((runner-restart r))))
      (search)))
  (define worker (thread (λ () (with-handlers ([exn:break? void]) (search)))))
  (let wait : Void ()
    (unless (sync/timeout 0.5 worker)
      (when (> (spent) limit) (break-thread worker))
      (wait)))
  (set-runner-spent! r (spent)))

;; The four generators get equal and growing shares of time, until one has enough hits for a mean.
(: race (-> String Real Void))
(define (race id limit)
  (define check (checker id))
  (define runners
    (for/list : (Listof runner) ([name : Symbol '(adhoc ordered enum typed)])
      (define restart
        (load-generator (submodule id (string->symbol (format "~a-mod" name))) 'get-generator))
      ;; The first call compiles patterns and builds tables, which is not searching.
      (verdict check ((restart)))
      (runner name restart (restart) 0 0 0)))
  (collect-garbage)
  (let round : Void ([budget : Real (min first-round-ms limit)])
    (for ([r runners]) (advance! r check budget limit))
    (unless (or (>= budget limit) (ormap (λ ([r : runner]) (>= (runner-hits r) enough-hits)) runners))
      (round (min limit (* budget 5/4)))))
  (for ([r runners])
    (printf "~a ~a ~a\n" (runner-name r) (runner-hits r) (runner-to-last-hit r))))

(module+ main
  (match (current-command-line-arguments)
    [(vector "race" id seconds) (race id (* 1000 (assert (string->number seconds) real?)))]
    [(vector "check" path) (check-file path)]))
