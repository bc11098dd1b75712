;;; Declarations of native code. Each expands into a model, which an analysis reads as it does any
;;; built-in procedure. docs/signatures.md has the language.

(define-library (sscfa signatures)
  (export declare declare-alike declare-syntax declare-type)
  (import (sscfa internals) (sscfa private models))
  (begin
    (define-syntax declare
      (lambda (form)
        (define (clauses name parts)
          (syntax-case parts ()
            (() '())
            (((head . operands)) (clauses name #'((head . operands) unknown)))
            (((head . operands) result . more)
             (and (identifier? #'head) (bound-identifier=? #'head name))
             (cons* #'operands #'result (clauses name #'more)))
            (_ (syntax-violation 'declare "expected (name operand ...) result, each with one name"
                                 form))))
        (syntax-case form ()
          ((_ (name . operands) . more)
           (identifier? #'name)
           #`(declare-alike (name) #,@(clauses #'name (cdr form))))
          ((_ name) (identifier? #'name) #'(declare-alike (name) (any (... ...)) unknown))
          ((_ name type) (identifier? #'name) #'(declare-alike (name) type))
          (_ (syntax-violation 'declare "expected (declare (name operand ...) result)" form)))))

    (define-syntax declare-alike
      (syntax-rules ()
        ((_ (name ...) type) (begin (define-variable name type) ...))
        ((_ (name ...) . clauses) (begin (define-procedure name . clauses) ...))))

    (define-syntax declare-syntax
      (syntax-rules ()
        ((_ name ...) (begin (define-syntax name (lambda (form) (%ask 'unknown))) ...))))

    ;; One object stands for all of the type, since any two of them may be the same.
    (define-syntax declare-type
      (lambda (form)
        (syntax-case form ()
          ((_ name) #'(declare-type name holds?))
          ((_ name holds?)
           (and (identifier? #'name) (identifier? #'holds?))
           (with-syntax ((twin (datum->syntax #'here (syntax->datum #'name))))
             #'(begin
                 (define-record-type twin (assemble nothing) holds? (nothing inside))
                 (define all (assemble #f))
                 (define-syntax name
                   (syntax-rules ()
                     ((_ "make") all)
                     ((_ "test" x) (holds? x))
                     ((_ "need" x) (inside x)))))))
          (_ (syntax-violation 'declare-type "expected (declare-type name [predicate])" form)))))))
