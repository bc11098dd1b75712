;;; Macros that quote record types, records and procedures in their output.
(import (chezscheme))

(define-record-type node (nongenerative node-uid) (fields tag))

(define-syntax define-leaf
  (lambda (form)
    (define type
      (make-record-type-descriptor 'leaf (record-type-descriptor node) (gensym "leaf") #f #f
                                   '#((mutable value))))
    (define descriptor
      (make-record-constructor-descriptor type (record-constructor-descriptor node) #f))
    (syntax-case form ()
      ((_ name make get put!)
       #`(begin
           (define make (record-constructor '#,descriptor))
           (define get (record-accessor '#,type 0))
           (define put! (record-mutator '#,type 0))
           (define-syntax name (make-compile-time-value '#,type)))))))

(define-syntax with-type-name
  (lambda (form)
    (lambda (lookup)
      (syntax-case form ()
        ((k name alias body)
         (let ((text (datum->syntax #'k (record-type-name (lookup #'name)))))
           #`(let-syntax ((alias '#,(lambda (use) #`'#,text))) body)))))))

(define-leaf kind make-leaf leaf-value set-leaf-value!)
(define x (make-leaf 'green 1))
(set-leaf-value! x (+ (leaf-value x) 1))
(write (list (node-tag x) (leaf-value x) (with-type-name kind it (it))))
(newline)
