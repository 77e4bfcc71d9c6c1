use super::signature::SignatureType;
use super::*;
use crate::diagnostic::ErrorCode;
use crate::instruction::Type;
use crate::machine::{Address, Status};
use crate::session::{Errors, Script, Session};
use crate::testing::{Generator, Sort, cases, settings};

fn findings(source: &str) -> (Findings, Session) {
    let (session, _) = Session::survey(&Script::new("test.cl", source), &settings()).unwrap();
    (analyse(session.program(), &session.machine().code, session.sources()), session)
}

/// Each warning's code and the source that it points at.
fn warnings(source: &str) -> Vec<String> {
    assert_eq!(Session::survey(&Script::new("test.cl", source), &settings()).unwrap().1, []);
    let (findings, session) = findings(source);
    let describe = |warning: &Diagnostic| format!("{} {}", warning.code, session.sources().text(warning.span.unwrap()));
    findings.warnings.iter().map(describe).collect()
}

#[test]
fn signatures_cross_recursion_and_higher_order_calls() {
    let source = "fact(n): n<=1? 1: n*fact(n-1);
        size(L): L==[]? 0: 1+size(L[>]);
        odd(n): false; even(n): n==0 || odd(n-1); odd(n): n!=0 && even(n-1);
        shout(s): \"!\"+s;
        find(J,k): _isKey(J,k)? \"yes\": null;
        twice(f/1,x): f(f(x));
        scale(k)/1: lambda x: k*x;
        bump*(L): {! L[0]+=1 !} true;";
    let signatures: Vec<String> = findings(source).0.signatures.iter().map(Signature::to_string).collect();
    insta::assert_snapshot!(signatures.join("\n"));
}

/// The signature of the last function in `source`.
fn last_signature(source: &str) -> Signature {
    findings(source).0.signatures.pop().unwrap()
}

#[test]
fn a_signature_shows_what_the_function_is_written_for() {
    for (source, signature) in [
        ("gcd(n,m): m==0? n: gcd(m,n%m);", "gcd(n: number, m: number) -> number"),
        ("height(T): T==[]? 0: 1+height(T[1]);", "height(T: list) -> number"),
        ("left(T): T==null? null: T[\"left\"];", "left(T: null | json) -> any"),
        ("isLeaf(T): T==null; key(T): isLeaf(T)? 0: T[\"key\"];", "key(T: null | json) -> any"),
        ("join(A,B): A==[]? B: [A[.]|join(A[>],B)];", "join(A: list, B: list) -> list"),
        ("upto(a,b): a>b? []: [a|upto(a+1,b)];", "upto(a: number, b: number) -> list"),
        ("isDigit(c): c>='0' && c<='9';", "isDigit(c: char) -> bool"),
        ("max(a,b): a>b? a: b;", "max(a: number | string, b: number | string) -> number | string"),
        ("max(a,b): a>b? a: b; ^max(1,2);", "max(a: number, b: number) -> number"),
        ("at(s,i): s[i]; ^at(\"abc\",1);", "at(s: string, i: int) -> char"),
        ("kind(x): x@type;", "kind(x: any) -> type"),
    ] {
        assert_eq!(last_signature(source).to_string(), signature);
    }
}

#[test]
fn a_signature_stays_wide_where_the_evidence_does() {
    for (source, signature) in [
        ("same(x): x; ^same(1);", "same(x: any) -> any"),
        ("size(x): x@type==list? _len(x): 1; ^size([1]);", "size(x: any) -> int"),
        ("measure(how,x): how? x*2: x[.];", "measure(how: bool, x: number | list) -> any"),
        ("find(L,x): L==[]? false: L[.]==x? x: find(L[>],x);", "find(L: list, x: any) -> any"),
        ("add(a,b): a+b; ^add(1,2); ^add([1],[2]);", "add(a: number | list, b: number | list) -> number | list"),
    ] {
        assert_eq!(last_signature(source).to_string(), signature);
    }
}

#[test]
fn the_possible_types_keep_the_calls_that_work_by_accident() {
    let source = "gcd(n,m): m==0? n: gcd(m,n%m); ^gcd(\"a\",0);";
    assert_eq!(last_signature(source).parameters[0].kind.to_string(), "any");
    assert_eq!(warnings(source), [""; 0]);
}

#[test]
fn what_must_fail_is_warned_of() {
    assert_eq!(warnings("fact(n): n<=1? 1: n*fact(n-1); ^fact(\"3\");"), ["W101 fact(\"3\")"]);
    assert_eq!(warnings("f(L): L[.]+L*2;"), ["W101 L*2"]);
    assert_eq!(warnings("name(n): \"x\"; g(n): name(n)-1;"), ["W101 name(n)-1"]);
}

#[test]
fn what_works_through_dynamic_typing_is_not_warned_of() {
    for source in [
        "size(x): x@type==list? _len(x): x*2; ^size([1]); ^size(2);",
        "either(b): b? 1: \"one\"; ^either(true)+1; ^either(false)+\"!\";",
        "total(x): x==null? 0: x+1; ^total(null);",
        "x=1; x=\"now a string\"; ^_len(x);",
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn hidden_side_effects_are_named_with_their_path_and_cure() {
    let source = "snoc(L,x): L+[x];\npoke(L): <t> {! t=L !} {! t[0]=0 !} L;\n\
        push(A,x): A+[x];\nouter(M): push(M,1);\nrow=[1];\n^push(row,2);\n";
    let (findings, session) = findings(source);
    let rendered: String = findings.warnings.iter().map(|warning| warning.render(session.sources(), false)).collect();
    insta::assert_snapshot!(rendered);
}

#[test]
fn a_closure_that_changes_a_captured_global_is_warned_of_where_it_is_called() {
    let source = "adder(L)/1: lambda x: L+[x];\napply(f/1,x): f(x);\nrow=[1];\n\
        ^adder(row)(2);\n^apply(adder(row),3);\n^adder([1])(2);\n";
    let (findings, session) = findings(source);
    let rendered: String = findings.warnings.iter().map(|warning| warning.render(session.sources(), false)).collect();
    insta::assert_snapshot!(rendered);
}

#[test]
fn an_element_that_is_joined_without_brackets_gets_them_suggested() {
    let warnings = findings("flip(L): L==[]? []: flip(L[>])+L[.]; row=[1,2]; ^flip(row);").0.warnings;
    assert!(warnings[0].notes.iter().any(|note| note.ends_with("`L+[x]` adds an element")), "{warnings:?}");
}

#[test]
fn an_accumulator_that_is_given_a_fresh_list_is_harmless() {
    for source in [
        "into(L,A): L==[]? A: into(L[>],A+[L[.]]); copy(L): into(L,[]); row=[1]; ^copy(row);",
        "flip(L): L==[]? []: flip(L[>])+[L[.]];",
        "snoc(L,x): L[:]+[x];",
        "snoc*(L,x): L+[x];",
        "add(a,b): a+b; greet(s): s+\"!\"; next(n): n+1;",
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

/// Calls `function` on globals that share nothing. Gives the result's type, and each argument's and if it changed.
fn observe(definitions: &str, function: &str, arguments: &[&str]) -> (Option<Type>, Vec<(Type, bool)>) {
    let names: Vec<String> = (0..arguments.len()).map(|index| format!("a{index}")).collect();
    let setup: String = names.iter().zip(arguments).map(|(name, value)| format!("{name}={value};")).collect();
    let (mut session, console) = (Session::new(&settings()).unwrap(), &mut Errors::default());
    session.load(&Script::new("setup.cl", &format!("{definitions}{setup}")));
    session.run_all(console);
    let texts = |session: &Session| -> Vec<(Type, String)> {
        let address = |name: &String| {
            Session::global_address(session.program().symbols.global(None, &name.as_str().into()).unwrap())
        };
        let values = names.iter().map(|name| session.machine().stack_value(address(name)));
        values.map(|value| (value.type_of().unwrap(), session.value_text(value, 5000))).collect()
    };
    let (before, failures) = (texts(&session), session.failures());
    session.load(&Script::new("call.cl", &format!("^{function}({});", names.join(","))));
    session.run_all(console);
    let has_returned = session.failures() == failures && session.machine().status() == Status::Halted;
    let result = if has_returned { session.machine().stack_value(Address(0)).type_of() } else { None };
    (result, before.iter().zip(texts(&session)).map(|(before, after)| (before.0, *before != after)).collect())
}

#[test]
fn real_runs_stay_within_what_was_inferred() {
    let mut results = 0;
    let mut usual_results = 0;
    let mut changes = 0;
    for seed in 0..cases(300) {
        let mut generator = Generator::new(seed);
        let definitions = generator.definitions();
        let signatures = findings(&definitions).0.signatures;
        for function in generator.functions.clone() {
            let Some(signature) = signatures.iter().find(|known| *known.name == *function.name) else { continue };
            for (fuel, is_careless) in [("0", false), ("1", false), ("2", false), ("0", true), ("1", true)] {
                let argument = |sort: &Sort| {
                    let sort = if is_careless { generator.sort() } else { *sort };
                    generator.constant(sort)
                };
                let arguments: Vec<&str> = [fuel].into_iter().chain(function.parameters.iter().map(argument)).collect();
                let (result, given) = observe(&definitions, &function.name, &arguments);
                let case = format!("{signature} on {arguments:?} in\n{definitions}");
                let admits = |set: SignatureType, of: Type| matches!(set, SignatureType::Value(types) if types.has(of));
                let pairs = || signature.parameters.iter().zip(&given);
                let fits = pairs().all(|(parameter, (of, _))| admits(parameter.kind, *of));
                let is_usual = pairs().all(|(parameter, (of, _))| admits(parameter.usual_kind, *of));
                if let Some(result) = result {
                    results += 1;
                    assert!(fits && admits(signature.result, result), "{result:?}: {case}");
                    if is_usual {
                        usual_results += 1;
                        assert!(admits(signature.usual_result, result), "{result:?}: {case}");
                    }
                }
                for (parameter, _) in pairs().filter(|(_, (_, changed))| fits && *changed) {
                    changes += 1;
                    assert!(parameter.may_change, "{} changed: {case}", parameter.name);
                }
            }
        }
    }
    assert!(results > 2000 && changes > 200, "the programs did too little: {results} results, {changes} changes");
    assert!(usual_results > 1500, "only {usual_results} results came of the usual arguments");
}

#[test]
fn a_statement_that_is_said_to_fail_does_fail() {
    let mut warned = 0;
    for seed in 0..cases(300) {
        let mut generator = Generator::new(seed);
        let definitions = generator.definitions();
        for function in generator.functions.clone() {
            let mut arguments = vec!["1"];
            for _ in &function.parameters {
                let sort = generator.sort();
                arguments.push(generator.constant(sort));
            }
            let source = format!("{definitions}^{}({});", function.name, arguments.join(","));
            let is_about_the_call = |warning: &Diagnostic| {
                warning.code == ErrorCode::MustFail && warning.span.unwrap().start as usize >= definitions.len()
            };
            if findings(&source).0.warnings.iter().any(is_about_the_call) {
                warned += 1;
                assert_eq!(observe(&definitions, &function.name, &arguments).0, None, "{source}");
            }
        }
    }
    assert!(warned > 50, "only {warned} calls were warned of");
}
