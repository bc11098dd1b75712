;;; SRFI 158: generators and accumulators.

(define-library (srfi 158)
  (export generator circular-generator make-iota-generator make-range-generator
          make-coroutine-generator list->generator vector->generator reverse-vector->generator
          string->generator bytevector->generator make-for-each-generator make-unfold-generator
          gcons* gappend gflatten ggroup gmerge gmap gcombine gfilter gremove gstate-filter
          gtake gdrop gtake-while gdrop-while gdelete gdelete-neighbor-dups gindex gselect
          generator->list generator->reverse-list generator->vector generator->vector!
          generator->string generator-fold generator-for-each generator-map->list generator-find
          generator-count generator-any generator-every generator-unfold
          make-accumulator count-accumulator list-accumulator reverse-list-accumulator
          vector-accumulator reverse-vector-accumulator vector-accumulator! string-accumulator
          bytevector-accumulator bytevector-accumulator! sum-accumulator product-accumulator)
  (import (sscfa internals) (srfi private generators) (srfi private generator-operations))
  (begin
    (define generator->list
      (case-lambda
        ((source) (pull (x source) (cons x (generator->list source)) '()))
        ((source count) (take-from source count))))

    (define generator->reverse-list
      (case-lambda
        ((source) (generator-fold cons '() source))
        ((source count) (reverse (take-from source count)))))

    (define generator->vector
      (case-lambda
        ((source) (list->vector (generator->list source)))
        ((source count) (list->vector (take-from source count)))))

    (define generator->string
      (case-lambda
        ((source) (list->string (generator->list source)))
        ((source count) (list->string (take-from source count)))))

    (define (generator->vector! v at source)
      (let next ((i at))
        (if (= i (vector-length v))
            (- i at)
            (pull (x source) (begin (vector-set! v i x) (next (+ i 1))) (- i at)))))

    (define generator-fold
      (in-step (f sum) pull-row
        (let next ((sum sum))
          (pull-row call (next (call f sum)) sum))))

    (define generator-for-each
      (in-step (f) pull-row
        (let next ()
          (pull-row call (begin (call f) (next)) (void)))))

    (define generator-map->list
      (in-step (f) pull-row
        (let next ()
          (pull-row call (let ((y (call f))) (cons y (next))) '()))))

    (define (generator-find found? source)
      (pull (x source) (if (found? x) x (generator-find found? source)) #f))

    (define (generator-count counts? source)
      (let next ((count 0))
        (pull (x source) (next (if (counts? x) (+ count 1) count)) count)))

    (define (generator-any test source)
      (pull (x source) (or (test x) (generator-any test source)) #f))

    (define (generator-every test source)
      (let next ((latest #t))
        (pull (x source) (let ((result (test x))) (and result (next result))) latest)))

    (define (generator-unfold source unfold . operands)
      (apply unfold eof-object? (lambda (x) x) (lambda (x) (source)) (source) operands))

    (define-syntax accumulator
      (syntax-rules ()
        ((_ (x state initial) step result)
         (let ((state initial))
           (lambda (x) (if (eof-object? x) result (set! state step)))))))

    (define (make-accumulator f initial finish)
      (accumulator (x state initial) (f x state) (finish state)))

    (define (count-accumulator) (accumulator (x count 0) (+ count 1) count))
    (define (sum-accumulator) (accumulator (x sum 0) (+ sum x) sum))
    (define (product-accumulator) (accumulator (x product 1) (* product x) product))

    (define-syntax gathering
      (syntax-rules ()
        ((_ latest-first result) (accumulator (x latest-first '()) (cons x latest-first) result))))

    (define (list-accumulator) (gathering xs (reverse xs)))
    (define (reverse-list-accumulator) (gathering xs xs))
    (define (vector-accumulator) (gathering xs (list->vector (reverse xs))))
    (define (reverse-vector-accumulator) (gathering xs (list->vector xs)))
    (define (string-accumulator) (gathering xs (list->string (reverse xs))))
    (define (bytevector-accumulator) (gathering xs (apply bytevector (reverse xs))))

    (define (vector-accumulator! v at)
      (accumulator (x i at) (begin (vector-set! v i x) (+ i 1)) v))

    (define (bytevector-accumulator! bytes at)
      (accumulator (x i at) (begin (bytevector-u8-set! bytes i x) (+ i 1)) bytes))))
