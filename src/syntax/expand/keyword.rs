//! The forms that the expander implements itself: their names and their shapes.

macro_rules! keywords {
    ($($variant:ident $name:literal $operands:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn named(name: &str) -> Option<Keyword> {
                match name {
                    $($name => Some(Keyword::$variant),)*
                    "λ" => Some(Keyword::Lambda),
                    "defmacro" => Some(Keyword::DefineMacro),
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Keyword::$variant => $name,)*
                }
            }

            /// The shape of its form, after the keyword.
            pub fn operands(self) -> &'static str {
                match self {
                    $(Keyword::$variant => $operands,)*
                }
            }
        }
    };
}

keywords! {
    Alias "%alias" "name other-name";
    And "and" "test ...";
    Arrow "=>" "";
    Begin "begin" "form ...";
    Capture "%capture" "name body ...";
    Case "case" "key ((datum ...) body ...) ... [(else body ...)]";
    CaseLambda "case-lambda" "(formals body ...) ...";
    Cond "cond" "(test body ...) ... [(else body ...)]";
    CondExpand "cond-expand" "(requirement form ...) ...";
    Define "define" "name value) or (define (name parameter ...) body ...";
    DefineLibrary "define-library" "(name ...) declaration ...";
    DefineMacro "define-macro" "(name parameter ...) body ...";
    DefineRecordType "define-record-type" "name (constructor field ...) predicate (field accessor [modifier]) ...";
    DefineSharedType "%define-shared-record-type" "uid variable name constructor predicate field ...";
    DefineSyntax "define-syntax" "name transformer";
    DefineValues "define-values" "formals value";
    Do "do" "((name init [step]) ...) (test result ...) command ...";
    Else "else" "";
    Features "%features" "";
    FluidLetSyntax "%fluid-let-syntax" "((name transformer) ...) body ...";
    Hook "%hook" "(lambda formals body ...)";
    If "if" "test then [else]";
    Import "import" "import-set ...";
    Include "include" "\"file\" ...";
    IncludeCi "include-ci" "\"file\" ...";
    Labelled "%labelled" "name (lambda formals body ...)";
    Lambda "lambda" "formals body ...";
    Let "let" "[name] ((name value) ...) body ...";
    LetStar "let*" "((name value) ...) body ...";
    LetStarValues "let*-values" "((formals value) ...) body ...";
    LetSyntax "let-syntax" "((name transformer) ...) body ...";
    LetValues "let-values" "((formals value) ...) body ...";
    Letrec "letrec" "((name value) ...) body ...";
    LetrecStar "letrec*" "((name value) ...) body ...";
    LetrecSyntax "letrec-syntax" "((name transformer) ...) body ...";
    LibraryDirectories "%library-directories" "";
    Load "load" "\"file\"";
    Module "%module" "[name] (export ...) form ...";
    Or "or" "test ...";
    Quasiquote "quasiquote" "template";
    Quasisyntax "quasisyntax" "template";
    Quote "quote" "datum";
    RecordProcedure "%record-procedure" "(lambda formals body ...)";
    Remark "%remark" "\"message\"";
    Set "set!" "name value";
    SplicingLetSyntax "%splicing-let-syntax" "((name transformer) ...) form ...";
    SplicingLetrecSyntax "%splicing-letrec-syntax" "((name transformer) ...) form ...";
    Spread "%spread" "procedure operand ... vector element";
    SyntaxCase "syntax-case" "form (literal ...) (pattern [fender] output) ...";
    SyntaxError "syntax-error" "\"message\" form ...";
    SyntaxRules "syntax-rules" "[ellipsis] (literal ...) (pattern template) ...";
    SyntaxTemplate "syntax" "template";
    Unless "unless" "test body ...";
    Unquote "unquote" "expression";
    UnquoteSplicing "unquote-splicing" "expression";
    Unsyntax "unsyntax" "expression";
    UnsyntaxSplicing "unsyntax-splicing" "expression";
    When "when" "test body ...";
    WithMark "with-mark" "name body ...";
}

impl Keyword {
    /// Whether it is syntax in too few implementations for a program to count on that.
    pub fn may_be_free(self) -> bool {
        use Keyword::*;
        matches!(self, Else | Import | Include | IncludeCi | Load | WithMark)
            || self.is_for_macros()
    }

    pub fn is_definition(self) -> bool {
        use Keyword::*;
        matches!(self, Define | DefineMacro | DefineRecordType | DefineSyntax | DefineValues)
    }

    /// Whether procedural macros are written with it.
    pub fn is_for_macros(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            DefineMacro | Quasisyntax | SyntaxCase | SyntaxTemplate | Unsyntax | UnsyntaxSplicing
        )
    }
}
