//! Seeded random programs, in either dialect.
//!
//! Most of their operations fit their operands, so that runs get somewhere; some do not.

use fastrand::Rng;

use crate::dialect::Dialect;
use crate::syntax::spelling;

/// The sort of value that an expression is meant to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Truth,
    Text,
    List,
    Json,
}

use Sort::{Json, List, Number, Text, Truth};

#[derive(Clone, Debug)]
pub struct GeneratedFunction {
    pub name: String,
    pub star: bool,
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

#[derive(Debug)]
pub struct Generator {
    random: Rng,
    pub functions: Vec<GeneratedFunction>,
    /// The variables in scope, and whether each may be assigned to.
    scope: Vec<(String, Sort, bool)>,
    calls_stars: bool,
    dialect: Dialect,
    /// Whether commands may print.
    prints: bool,
    /// No form may have one of the [`IMPURE_PARTS`].
    is_pure: bool,
}

fn prelude(dialect: Dialect) -> String {
    let define = |heading: &str, body: &str| spelling::definition(dialect, heading, body) + ";\n";
    "G: count, items; G.count=0; G.items=[1,2];\n".to_owned()
        + &define("map(L,f/1)", "L==[]? []: [f(L[.])|map(L[>],f)]")
        + &define("adder(a)/1", &spelling::lambda(dialect, "x", "x+a"))
        + &define("apply(f/1,x)", "f(x)")
}

/// The forms that only one dialect has.
fn own_forms(sort: Sort, dialect: Dialect) -> &'static [&'static str] {
    match (sort, dialect) {
        (List, Dialect::Four) => &["map(L,lambda y: y)", "apply(lambda y: y+[0],L)"],
        (List, Dialect::Five) => &["map(L,\\(y)->y)", "apply(\\(y)->y++[0],L)", "L++L", "L[:]++[A]"],
        (Number, Dialect::Five) => &["N@long", "N//N", "N*4000000000", "N%4000000000", "N-9223372036854775807"],
        (Truth, Dialect::Five) => &["A@type==long"],
        (Text, Dialect::Five) => &["S++S", "S++'y'"],
        _ => &[],
    }
}

/// What changes a list, tells two equal lists apart, or depends on chance.
const IMPURE_PARTS: [&str; 6] = ["L+", "y+[0]", "y++[0]", "A==A", "A!=A", "_rand"];

/// In a form, `N B S L J` stand for an expression of that sort, and `A` for one of any.
fn forms(sort: Sort) -> &'static [&'static str] {
    match sort {
        Number => &[
            "N+N",
            "N-N",
            "N*N",
            "N/3",
            "N//2",
            "N%5",
            "N%N",
            "-N",
            "_len(L)",
            "_len(S)",
            "_len(J)",
            "N@int",
            "N@double",
            "_pow(N,2)",
            "_rand()",
            "_ind(S,\"a\")",
            "_exp(N%3)",
            "_log(2+_len(L))",
            "apply(adder(N),N)",
            "[N,N][1]",
            "[N|L][.]",
            "{\"k\":N}[\"k\"]",
            "(S+'x')[0]",
        ],
        Truth => &[
            "N<N",
            "N<=N",
            "N>N",
            "N>=N",
            "A==A",
            "A!=A",
            "S<S",
            "L==[]",
            "L!=[]",
            "A==null",
            "!B",
            "B&&B",
            "B||B",
            "_isKey(J,\"a\")",
            "A@type==list",
            "A@type==int",
        ],
        Text => &["S+S", "S+'z'", "S[1:]", "S[0:2]", "S[:]", "(97+_len(L))@char@string", "S@list@string"],
        List => &[
            "[A,A]",
            "[A|L]",
            "[L]",
            "L+L",
            "L+[A]",
            "L[:]+L",
            "L[:]",
            "L[1:]",
            "L[0:2]",
            "[N|L][>]",
            "L[>]",
            "S@list",
            "_tuple(J)",
            "J@list",
            "map([N,N],adder(N))",
            "[L,N][0]",
            "{\"k\":L}[\"k\"]",
            "L[.]",
            "J[\"b\"]",
        ],
        Json => &["{\"a\":A,\"b\":L}", "{\"b\":L,\"c\":J}", "J[:]", "J@list@json", "[J][.]"],
    }
}

impl Generator {
    /// An even seed writes dialect 4.1, and an odd one dialect 5.
    pub fn new(seed: u64) -> Self {
        let dialect = if seed.is_multiple_of(2) { Dialect::Four } else { Dialect::Five };
        let random = Rng::with_seed(seed);
        Self {
            random,
            functions: Vec::new(),
            scope: Vec::new(),
            calls_stars: true,
            dialect,
            prints: true,
            is_pure: false,
        }
    }

    /// Only the queries of its programs print.
    pub fn without_printing_commands(self) -> Self {
        Self { prints: false, ..self }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn chance(&mut self, one_in: u32) -> bool {
        self.random.u32(..one_in) == 0
    }

    pub fn sort(&mut self) -> Sort {
        self.pick(&[Number, Number, Truth, Text, List, List, List, Json])
    }

    /// A value that shares nothing.
    pub fn constant(&mut self, sort: Sort) -> &'static str {
        self.pick(match sort {
            Number => &["0", "1", "2", "3", "7", "2.5", "'a'", "2147483647"],
            Truth => &["true", "false"],
            Text => &["\"\"", "\"ab\"", "\"banana\"", "\"é\\n\""],
            List => &["[]", "[1]", "[4,5,6]", "[[1,2],[3]]", "[[7],{\"b\":[8]}]", "[[[0]],\"x\"]"],
            Json => &["{\"b\":[]}", "{\"a\":1,\"b\":[2]}", "{\"b\":[[3]],\"c\":{\"a\":0}}"],
        })
    }

    fn expression(&mut self, sort: Sort, depth: u32) -> String {
        let names: Vec<String> =
            self.scope.iter().filter(|known| known.1 == sort).map(|known| known.0.clone()).collect();
        if depth == 0 || self.chance(5) {
            if !self.scope.is_empty() && self.chance(40) {
                return self.pick(&self.scope.clone()).0;
            }
            return if names.is_empty() || self.chance(4) { self.constant(sort).to_owned() } else { self.pick(&names) };
        }
        let is_callable =
            |function: &&GeneratedFunction| function.result == sort && (self.calls_stars || !function.star);
        let callable: Vec<GeneratedFunction> = self.functions.iter().filter(is_callable).cloned().collect();
        if !callable.is_empty() && self.chance(2) {
            let function = self.pick(&callable);
            return self.call(&function, "2", depth - 1);
        }
        if self.chance(8) {
            let [condition, one, other] = [Truth, sort, sort].map(|sort| self.expression(sort, depth - 1));
            return format!("({condition}? {one}: {other})");
        }
        let mut allowed = [forms(sort), own_forms(sort, self.dialect)].concat();
        if self.is_pure {
            allowed.retain(|form| !IMPURE_PARTS.iter().any(|part| form.contains(part)));
        }
        let form = self.pick(&allowed);
        format!("({})", self.fill(form, depth - 1))
    }

    fn fill(&mut self, form: &str, depth: u32) -> String {
        let piece = |letter: char| {
            let sort = match letter {
                'N' => Number,
                'B' => Truth,
                'S' => Text,
                'L' => List,
                'J' => Json,
                'A' => self.sort(),
                _ => return letter.to_string(),
            };
            self.expression(sort, depth)
        };
        form.chars().map(piece).collect()
    }

    /// The first argument of every function counts its recursion down.
    fn call(&mut self, function: &GeneratedFunction, fuel: &str, depth: u32) -> String {
        let arguments: String =
            function.parameters.iter().map(|sort| format!(",{}", self.expression(*sort, depth))).collect();
        format!("{}({fuel}{arguments})", function.name)
    }

    fn assignment(&mut self) -> String {
        let assignable: Vec<_> = self.scope.iter().filter(|known| known.2).cloned().collect();
        let (name, sort, _) = self.pick(&assignable);
        let form = self.pick(match sort {
            Number => &["=N", "+=N", "*=N"][..],
            Truth => &["=B"],
            Text => &["=S", "+=S"],
            List => &["=L", "+=L", "[0]=A", "[0]=N", "[0]=#null", "[0][0]=N"],
            Json => &["=J", "[\"a\"]=A", "[\"z\"]=L", "[\"a\"]=#null", "[\"b\"]+=L"],
        });
        name + &self.fill(form, 1)
    }

    fn command(&mut self) -> String {
        let form = match (self.random.u32(..8), self.dialect) {
            (0, _) if !self.prints => spelling::discard(self.dialect, "A"),
            (0, Dialect::Four) => return self.fill("{^ A %+ \" \" ^} ", 1),
            (0, Dialect::Five) => "^(A) & ^(\" \")".to_owned(),
            (1, _) => spelling::discard(self.dialect, "A"),
            (2, Dialect::Five) => "exc(B&&B&&B,S) & _=A".to_owned(),
            _ => return format!("{{! {} !}} ", self.assignment()),
        };
        format!("{{! {} !}} ", self.fill(&form, 2))
    }

    fn commands(&mut self) -> String {
        (0..self.pick(&[0, 0, 1, 2])).map(|_| self.command()).collect()
    }

    fn function(&mut self) -> String {
        let parameters = (0..self.random.u32(1..4)).map(|_| self.sort()).collect();
        let is_labeled = self.dialect == Dialect::Five && self.chance(3);
        let member = format!("f{}", self.functions.len());
        let name = if is_labeled { format!("G.{member}") } else { member.clone() };
        let star = self.chance(3);
        let function = GeneratedFunction { name, star, parameters, result: self.sort() };
        let names: Vec<String> = (0..function.parameters.len()).map(|index| format!("p{index}")).collect();
        self.scope = names.iter().zip(&function.parameters).map(|(name, sort)| (name.clone(), *sort, star)).collect();
        self.scope.push(("n".to_owned(), Number, false));
        if star {
            self.scope.extend([("count".to_owned(), Number, true), ("items".to_owned(), List, true)]);
        }
        self.calls_stars = star;
        let body = self.body(&function);
        let mark = if star { "*" } else { "" };
        let heading = format!("{}{mark}(n,{})", function.name, names.join(","));
        let listed = if star && !is_labeled { "G*," } else { "" };
        let mut text = spelling::definition(self.dialect, &heading, &format!("<{listed}t> {body};\n"));
        if is_labeled {
            text = format!("G: {member}{mark}/{};\n{text}", names.len() + 1);
        }
        self.functions.push(function);
        text
    }

    /// A recursion on `n`, with the local `t`.
    fn body(&mut self, function: &GeneratedFunction) -> String {
        let base = self.expression(function.result, 2);
        let local = self.sort();
        let first = self.expression(local, 1);
        self.scope.push(("t".to_owned(), local, true));
        let commands = self.commands();
        let recursion = self.call(function, "n-1", 1);
        let step = match self.random.u32(..4) {
            0 => recursion,
            1 => {
                let discard = spelling::discard(self.dialect, &recursion);
                format!("{{! {discard} !}} {}", self.expression(function.result, 2))
            }
            _ => self.expression(function.result, 3),
        };
        if self.dialect == Dialect::Four || self.chance(3) {
            return format!("n<=0? {base}:\n  {{! t={first} !}} {commands}{step}");
        }
        let condition = self.fill("B&&B", 1);
        let early = self.expression(function.result, 1);
        format!("\n  | n<=0: {base}\n  | {{! t={first} !}} {condition}: {early}\n  | : {commands}{step}")
    }

    /// Functions `f0` and on, after the few that they build on.
    pub fn definitions(&mut self) -> String {
        prelude(self.dialect) + &(0..5).map(|_| self.function()).collect::<String>()
    }

    /// A recursion without commands, whose call of itself may stand anywhere in an expression.
    fn pure_function(&mut self) -> String {
        let parameters = (0..self.random.u32(1..3)).map(|_| self.sort()).collect();
        let function = GeneratedFunction {
            name: format!("f{}", self.functions.len()),
            star: false,
            parameters,
            result: self.sort(),
        };
        let names: Vec<String> = (0..function.parameters.len()).map(|index| format!("p{index}")).collect();
        self.scope = names.iter().zip(&function.parameters).map(|(name, sort)| (name.clone(), *sort, false)).collect();
        self.scope.push(("n".to_owned(), Number, false));
        let base = self.expression(function.result, 1);
        let recursion = self.call(&function, "n-1", 1);
        self.scope.push((recursion.clone(), function.result, false));
        let step = if self.chance(4) { recursion } else { self.expression(function.result, 3) };
        let has_guards = self.dialect == Dialect::Five && self.chance(2);
        let body = if has_guards { format!("| n<=0: {base} | : {step}") } else { format!("n<=0? {base}: {step}") };
        let text =
            spelling::definition(self.dialect, &format!("{}(n,{})", function.name, names.join(",")), &body) + ";\n";
        self.functions.push(function);
        text
    }

    /// Definitions without side effects, and an expression that calls them.
    pub fn pure_program(&mut self) -> (String, String) {
        self.is_pure = true;
        let definitions = prelude(self.dialect) + &(0..4).map(|_| self.pure_function()).collect::<String>();
        self.scope.clear();
        let last = self.functions[3].clone();
        let call = self.call(&last, "2", 1);
        let sort = self.sort();
        let expression = if self.chance(2) { call } else { format!("[{call},{}]", self.expression(sort, 2)) };
        (definitions, expression)
    }

    pub fn program(&mut self) -> String {
        let mut text = self.definitions();
        self.scope = vec![("G.items".to_owned(), List, true)];
        self.calls_stars = true;
        for (name, sort) in [("row", List), ("total", Number), ("record", Json)] {
            text += &format!("{name}={};\n", self.constant(sort));
            self.scope.push((name.to_owned(), sort, true));
        }
        for function in self.functions.clone() {
            text += &format!("^{};\n{};\n", self.call(&function, "3", 1), self.assignment());
        }
        text
    }
}
