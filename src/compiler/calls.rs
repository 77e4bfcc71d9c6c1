//! Compiles names, calls, selectors and lambdas, and keeps functions and values apart.

use super::Compiled;
use super::generator::{Generator, Position};
use super::info::{CallSite, PartialKind, Role, Routine, RoutineKind, Slot, Use};
use super::link::{Link, LinkKind};
use super::operations::cast_operation;
use super::scope::{self, Callee, Meaning};
use super::typing::Types;
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, Instruction, MOST_SLOTS, Operation};
use crate::syntax::tree::{Expression, ExpressionKind, Function, Literal, Parameter, Postfix, PostfixKind, Variable};
use crate::text::{Span, counted};

/// `f*(x, g/1)/2`.
pub fn heading(function: &Function) -> String {
    let with_arity =
        |text: &str, arity: Option<usize>| arity.map_or_else(|| text.to_owned(), |arity| format!("{text}/{arity}"));
    let parameters: Vec<_> =
        function.parameters.iter().map(|parameter| with_arity(&parameter.name.text, parameter.arity)).collect();
    let star = if function.star { "*" } else { "" };
    with_arity(&format!("{}{star}({})", function.name.text, parameters.join(", ")), function.result_arity)
}

/// The kind of function that parameter and result arities alone describe, which is all a function value can be.
fn takes_or_returns_functions(function: &Function) -> bool {
    function.result_arity.is_some() || function.parameters.iter().any(|parameter| parameter.arity.is_some())
}

impl<'p> Generator<'p> {
    /// The error for a value, or a function of the `found` arity, where something else is wanted.
    pub fn mismatch(&self, found: Option<usize>, span: Span, position: Position) -> Diagnostic {
        let function = |arity: usize| format!("a function of {}", counted(arity as u64, "parameter"));
        let error = match (position.arity, found) {
            (Some(_), None) if position.usage == Use::Callee => {
                Diagnostic::new(Code::Arguments, "this is not a function, so it cannot be called").with_help(
                    "a parameter that is a function is declared with its arity, as in `f/1`; a product needs its `*`",
                )
            }
            (Some(wanted), Some(found)) if position.usage == Use::Callee => Diagnostic::new(
                Code::Arguments,
                format!("this function takes {}, not {wanted}", counted(found as u64, "argument")),
            ),
            (Some(wanted), _) => {
                let found = found.map_or("a value".to_owned(), function);
                Diagnostic::new(Code::Arguments, format!("{} is wanted here, and this is {found}", function(wanted)))
            }
            (None, found) => {
                let arity = found.unwrap_or(1);
                Diagnostic::new(Code::FunctionAsValue, "a value is wanted here, and this is a function").with_help(
                    match position.usage {
                        Use::Result => format!(
                            "a function that returns one says so after its parameters: `{}(…)/{arity}: …`",
                            self.routine.name
                        ),
                        Use::Argument => {
                            format!("a parameter that takes a function is declared with its arity: `f/{arity}`")
                        }
                        _ => "call it with `(…)`: functions are not printed, compared or stored".to_owned(),
                    },
                )
            }
        };
        error.at(span)
    }

    fn require_arity(&self, found: Option<usize>, span: Span, position: Position) -> Compiled {
        if found == position.arity { Ok(()) } else { Err(self.mismatch(found, span, position)) }
    }

    pub fn variable(&mut self, variable: &Variable, span: Span, position: Position) -> Compiled {
        match self.resolve(variable)? {
            Meaning::Variable(load, number, arity) => {
                self.require_arity(arity, span, position)?;
                self.read(load, number, span);
            }
            Meaning::Function(callee) => {
                let name = &variable.name.text;
                self.require_arity(Some(callee.tree.parameters.len()), span, position)?;
                if callee.tree.star {
                    return Err(Diagnostic::new(
                        Code::NeedsStar,
                        format!("the star function `{name}` cannot be passed or returned"),
                    )
                    .at(span)
                    .with_note("whoever called it could not know of its side effects"));
                }
                if takes_or_returns_functions(&callee.tree) {
                    return Err(Diagnostic::new(
                        Code::Arguments,
                        format!("`{name}` takes or returns a function, so it cannot be passed as one"),
                    )
                    .at(span)
                    .with_help("pass a lambda that calls it"));
                }
                self.link(Some(&callee), LinkKind::Push, span, Role::Plain);
                self.out.push(span, PartialKind::Value, Types::ANY);
            }
        }
        Ok(())
    }

    pub fn read(&mut self, load: Operation, number: i64, span: Span) {
        self.out.plain(load, number, span, PartialKind::Place, Types::ANY);
        self.out.plain(Operation::Dereference, 0, span, PartialKind::Value, Types::ANY);
    }

    fn link(&mut self, callee: Option<&Callee>, kind: LinkKind, span: Span, role: Role) {
        let link = Link { address: self.out.here(), function: callee.map(|callee| callee.id), kind };
        let entry = callee.map_or(CodeAddress(0), |callee| callee.entry);
        for instruction in link.instructions(entry, self.out.program.tail_calls) {
            self.out.raw(instruction, span, role);
        }
        self.out.links.push(link);
    }

    pub fn lambda(
        &mut self,
        parameters: &[Parameter],
        body: &'p Expression,
        span: Span,
        position: Position,
    ) -> Compiled {
        self.require_arity(Some(parameters.len()), span, position)?;
        scope::require_distinct(parameters.iter().map(|parameter| &parameter.name))?;
        if let Some(parameter) = parameters.iter().find(|parameter| parameter.arity.is_some()) {
            return Err(
                Diagnostic::new(Code::Arguments, "a lambda's parameter cannot be a function").at(parameter.name.span)
            );
        }
        let mut routine = Routine {
            parameters: scope::slots(parameters),
            ..Routine::new("lambda".into(), RoutineKind::Lambda, span)
        };
        for name in self.captures(body, parameters) {
            if let Some(Meaning::Variable(load, number, arity)) = self.slot(&name.text) {
                self.read(load, number, name.span);
                routine.parameters.push(Slot { name: name.text, arity });
                routine.captured += 1;
            }
        }
        self.out.plain(Operation::PushFunction, 0, span, PartialKind::Value, Types::ANY);
        let (push, captured) = (self.out.forward(), routine.captured);
        self.lambdas.push_back((push, routine, body));
        if captured > 0 { self.out.checked(Operation::Closure, captured as i64, span, Role::Operator) } else { Ok(()) }
    }

    pub fn postfix(&mut self, base: &'p Expression, steps: &'p [Postfix], position: Position) -> Compiled {
        let position_before = |index: usize| match steps.get(index).map(|step| &step.kind) {
            None => position,
            Some(PostfixKind::Call(arguments)) => {
                Position { usage: Use::Callee, arity: Some(arguments.len()), in_body: false }
            }
            Some(PostfixKind::Cast(_)) => Position::value(Use::Operand("@")),
            Some(_) => Position::value(Use::Operand("[…]")),
        };
        // Only a named function can return a function, so at most two calls follow one another.
        let calls = steps.iter().take(2).take_while(|step| matches!(step.kind, PostfixKind::Call(_))).count();
        self.call(base, &steps[..calls], position_before(calls))?;
        for (index, step) in steps.iter().enumerate().skip(calls) {
            if matches!(step.kind, PostfixKind::Call(_)) {
                return Err(self.mismatch(None, steps[index - 1].span, position_before(index)));
            }
            self.selector(step)?;
        }
        if let Some(last) = steps.last().filter(|_| calls < steps.len()) {
            self.require_arity(None, last.span, position)?;
            self.deliver(last.span, position);
        }
        Ok(())
    }

    /// Compiles `base` with all the `calls` applied to it.
    fn call(&mut self, base: &'p Expression, calls: &'p [Postfix], position: Position) -> Compiled {
        let Some((Postfix { kind: PostfixKind::Call(arguments), span }, earlier)) = calls.split_last() else {
            return self.expression(base, position);
        };
        let callee = match &base.kind {
            ExpressionKind::Variable(variable) if earlier.is_empty() => match self.resolve(variable)? {
                Meaning::Function(callee) => Some(callee),
                Meaning::Variable(..) => None,
            },
            _ => None,
        };
        if let Some(extra) = arguments.get(MOST_SLOTS) {
            return Err(Diagnostic::new(Code::TooLarge, format!("a call can have at most {MOST_SLOTS} arguments"))
                .at(extra.span));
        }
        if let Some(callee) = &callee {
            self.require_callable(&callee.tree, arguments.len(), *span)?;
        }
        // `CALLS` wants the function on top. A name can wait until then; anything else is evaluated in its turn.
        let as_callee = Position { usage: Use::Callee, arity: Some(arguments.len()), in_body: false };
        let is_computed = !earlier.is_empty() || !matches!(base.kind, ExpressionKind::Variable(_));
        if is_computed {
            self.call(base, earlier, as_callee)?;
        }
        for (index, argument) in arguments.iter().enumerate() {
            let arity = callee.as_ref().and_then(|callee| callee.tree.parameters[index].arity);
            self.expression(argument, Position { usage: Use::Argument, arity, in_body: false })?;
        }
        if is_computed {
            self.out.lift(arguments.len(), *span);
        } else if callee.is_none() {
            self.expression(base, as_callee)?;
        }
        self.require_arity(callee.as_ref().and_then(|callee| callee.tree.result_arity), *span, position)?;
        let (given, held) = (arguments.len(), self.routine.parameters.len());
        let is_own = callee.as_ref().is_some_and(|callee| callee.entry == self.routine.code.start);
        let kind = match position.usage {
            Use::Result if is_own && self.routine.locals.is_empty() => LinkKind::Loop { held },
            Use::Result => LinkKind::Tail { given, held },
            _ => LinkKind::Call,
        };
        let role = self.out.call_role(CallSite {
            span: *span,
            context: self.context,
            usage: position.usage,
            arguments: given,
        });
        self.link(callee.as_ref(), kind, *span, role);
        self.out.pop(given + usize::from(callee.is_none()));
        if position.usage != Use::Result {
            self.out.push(*span, PartialKind::Value, Types::ANY);
        }
        Ok(())
    }

    fn require_callable(&self, function: &Function, given: usize, span: Span) -> Compiled {
        let (name, caller) = (&function.name.text, &self.routine.name);
        if function.parameters.len() != given {
            let wanted = counted(function.parameters.len() as u64, "argument");
            return Err(Diagnostic::new(Code::Arguments, format!("`{name}` takes {wanted}, not {given}"))
                .at(span)
                .with_note(format!("it is defined as `{}`", heading(function))));
        }
        if !function.star || self.may_have_effects() {
            return Ok(());
        }
        let error = Diagnostic::new(
            Code::NeedsStar,
            format!("`{name}` is a star function, so the pure `{caller}` cannot call it"),
        )
        .at(span)
        .with_note("a star marks a function that may have side effects, and so must mark its callers");
        Err(error.with_optional_help(
            (self.routine.kind != RoutineKind::Lambda).then(|| format!("define it as `{caller}*(…)`")),
        ))
    }

    pub fn may_have_effects(&self) -> bool {
        self.sees_globals || self.routine.kind == RoutineKind::Function { star: true }
    }

    fn selector(&mut self, Postfix { kind, span }: &'p Postfix) -> Compiled {
        let (span, inside) = (*span, Use::Operand("[…]"));
        let instruction = match kind {
            PostfixKind::Call(_) | PostfixKind::Head => Instruction::new(Operation::Head, 0),
            PostfixKind::Index(index) => {
                self.value(index, inside)?;
                Instruction::new(Operation::Element, 0)
            }
            PostfixKind::Tail(count) => {
                if let Some(count) = count {
                    self.value(count, inside)?;
                    self.out.checked(Operation::ListFrom, 0, span, Role::Plain)?;
                }
                Instruction::new(Operation::Tail, 0)
            }
            PostfixKind::Slice(None, None) => Instruction::new(Operation::Copy, 0),
            PostfixKind::Slice(from, to) => {
                match from {
                    Some(from) => self.value(from, inside)?,
                    None => self.literal(&Literal::Int(0), span),
                }
                to.iter().try_for_each(|to| self.value(to, inside))?;
                Instruction::new(Operation::Slice, i64::from(to.is_some()))
            }
            PostfixKind::Cast(target) => Instruction::new(cast_operation(*target), 0),
        };
        self.out.checked(instruction.operation, instruction.operand, span, Role::Operator)
    }
}
