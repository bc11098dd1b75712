;; Cooperative threads from continuations, with channels, a simulated clock and joins. It runs a
;; sieve whose stages are threads, and a pool of workers.
;; value: ((2 3 5 7 11 13 17 19 23 29) 55 9)

(import (scheme base) (scheme write))

;;; Queues

(define-record-type <queue>
  (make-queue front back)
  queue?
  (front queue-front set-queue-front!)
  (back queue-back set-queue-back!))

(define (new-queue) (make-queue '() '()))

(define (queue-empty? queue)
  (and (null? (queue-front queue)) (null? (queue-back queue))))

(define (enqueue! queue x)
  (set-queue-back! queue (cons x (queue-back queue))))

(define (dequeue! queue)
  (when (null? (queue-front queue))
    (set-queue-front! queue (reverse (queue-back queue)))
    (set-queue-back! queue '()))
  (let ((front (queue-front queue)))
    (set-queue-front! queue (cdr front))
    (car front)))

;;; The scheduler

(define ready (new-queue))
(define sleepers '())
(define now 0)
(define all-done #f)

;; Runs the next thread, moving the clock on if every thread is asleep. It never returns.
(define (dispatch)
  (cond ((not (queue-empty? ready)) ((dequeue! ready)))
        ((pair? sleepers)
         (let ((first (car sleepers)))
           (set! sleepers (cdr sleepers))
           (set! now (car first))
           ((cdr first) #t)))
        (else (all-done #t))))

;; Stops this thread, and gives `park` a procedure that makes it ready again with a value.
(define (suspend park)
  (call/cc (lambda (k)
             (park (lambda (value) (enqueue! ready (lambda () (k value)))))
             (dispatch))))

(define (sleep duration)
  (let ((time (+ now duration)))
    (call/cc (lambda (k)
               (set! sleepers
                     (let insert ((sleepers sleepers))
                       (if (and (pair? sleepers) (<= (caar sleepers) time))
                           (cons (car sleepers) (insert (cdr sleepers)))
                           (cons (cons time k) sleepers))))
               (dispatch)))))

(define-record-type <thread>
  (make-thread finished? result joiners)
  thread?
  (finished? finished? set-finished!)
  (result thread-result set-thread-result!)
  (joiners thread-joiners set-thread-joiners!))

(define (spawn thunk)
  (let ((thread (make-thread #f #f '())))
    (enqueue! ready
              (lambda ()
                (let ((result (thunk)))
                  (set-thread-result! thread result)
                  (set-finished! thread #t)
                  (for-each (lambda (wake) (wake result)) (thread-joiners thread))
                  (dispatch))))
    thread))

(define (join thread)
  (if (finished? thread)
      (thread-result thread)
      (suspend (lambda (wake) (set-thread-joiners! thread (cons wake (thread-joiners thread)))))))

(define (run-threads main)
  (let ((thread (spawn main)))
    (call/cc (lambda (k)
               (set! all-done k)
               (dispatch)))
    (thread-result thread)))

;;; Channels, on which a sender and a receiver wait for each other

(define-record-type <channel>
  (make-channel senders receivers)
  channel?
  (senders senders)
  (receivers receivers))

(define (new-channel) (make-channel (new-queue) (new-queue)))

(define (send! channel message)
  (if (queue-empty? (receivers channel))
      (suspend (lambda (wake) (enqueue! (senders channel) (cons message wake))))
      ((dequeue! (receivers channel)) message)))

(define (receive! channel)
  (if (queue-empty? (senders channel))
      (suspend (lambda (wake) (enqueue! (receivers channel) wake)))
      (let ((sender (dequeue! (senders channel))))
        ((cdr sender) #t)
        (car sender))))

;;; Programs for it

(define (source first last)
  (let ((out (new-channel)))
    (spawn (lambda ()
             (do ((n first (+ n 1)))
                 ((> n last))
               (send! out n))
             (let forever ()
               (send! out #f)
               (forever))))
    out))

(define (without-multiples prime in)
  (let ((out (new-channel)))
    (spawn (lambda ()
             (let next ()
               (let ((n (receive! in)))
                 (unless (and n (zero? (remainder n prime)))
                   (send! out n))
                 (when n (next))))))
    out))

(define (primes-from in)
  (let ((prime (receive! in)))
    (if prime (cons prime (primes-from (without-multiples prime in))) '())))

(define (worker name jobs)
  (spawn (lambda ()
           (let next ((total 0))
             (let ((job (receive! jobs)))
               (cond (job (sleep job)
                          (for-each display (list "time " now ": " name " finished job " job "\n"))
                          (next (+ total (* job job))))
                     (else total)))))))

(define (pool)
  (let* ((jobs (source 1 5))
         (ann (worker "ann" jobs))
         (bob (worker "bob" jobs))
         (first (join ann)))
    (+ first (join bob))))

(let* ((primes (run-threads (lambda () (primes-from (source 2 30)))))
       (total (run-threads pool)))
  (list primes total now))
