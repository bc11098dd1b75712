;;; The disassembler.

(define-library (chibi disasm)
  (%export-all (chibi disasm shared)))
