//! Compiles names, calls, selectors and lambdas, and keeps functions and values apart.

use super::{CodeGenerator, PendingLambda, ValuePosition};
use crate::compiler::Compiled;
use crate::compiler::info::{CallSite, PartialKind, Role, Routine, RoutineKind, Slot, Use};
use crate::compiler::link::LinkKind;
use crate::compiler::operations::cast_operation;
use crate::compiler::scope::{self, Load, Meaning};
use crate::compiler::typing::Types;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{Instruction, MOST_SLOTS, Operation};
use crate::syntax::spelling;
use crate::syntax::tree::{Expression, ExpressionKind, Function, Literal, Parameter, Postfix, PostfixKind, Variable};
use crate::text::{Span, counted};

/// A function value is known by its arity alone, so it can have no star, and can only take and give values.
fn require_passable(function: &Function, span: Span) -> Compiled {
    let name = function.full_name();
    if function.star {
        let message = format!("the star function `{name}` cannot be passed or returned");
        let error = Diagnostic::new(ErrorCode::NeedsStar, message).at(span);
        return Err(error.with_note("whoever called it could not know of its side effects"));
    }
    if function.result_arity.is_some() || function.parameters.iter().any(|parameter| parameter.arity.is_some()) {
        let message = format!("`{name}` takes or returns a function, so it cannot be passed as one");
        return Err(Diagnostic::new(ErrorCode::Arguments, message).at(span).with_help("pass a lambda that calls it"));
    }
    Ok(())
}

impl<'p> CodeGenerator<'p> {
    /// The error for a value, or a function of the `found` arity, where something else is wanted.
    pub(super) fn mismatch(&self, found: Option<usize>, span: Span, position: ValuePosition) -> Diagnostic {
        let function = |arity: usize| format!("a function of {}", counted(arity as u64, "parameter"));
        let error = match (position.arity, found) {
            (Some(_), None) if position.usage == Use::Callee => {
                Diagnostic::new(ErrorCode::Arguments, "this is not a function, so it cannot be called").with_help(
                    "a parameter that is a function is declared with its arity, as in `f/1`; a product needs its `*`",
                )
            }
            (Some(wanted), Some(found)) if position.usage == Use::Callee => Diagnostic::new(
                ErrorCode::Arguments,
                format!("this function takes {}, not {wanted}", counted(found as u64, "argument")),
            ),
            (Some(wanted), _) => {
                let found = found.map_or("a value".to_owned(), function);
                Diagnostic::new(
                    ErrorCode::Arguments,
                    format!("{} is wanted here, and this is {found}", function(wanted)),
                )
            }
            (None, found) => {
                Diagnostic::new(ErrorCode::FunctionAsValue, "a value is wanted here, and this is a function")
                    .with_help(self.use_of_a_function(found.unwrap_or(1), position.usage))
            }
        };
        error.at(span)
    }

    /// What may have been meant by a function of this `arity` where a value is wanted.
    fn use_of_a_function(&self, arity: usize, usage: Use) -> String {
        let dialect = self.routine.dialect;
        match usage {
            Use::Result => {
                let definition = spelling::definition(dialect, &format!("{}(…)/{arity}", self.routine.name), "…");
                format!("a function that returns one says so after its parameters: `{definition}`")
            }
            Use::Argument => format!("a parameter that takes a function is declared with its arity: `f/{arity}`"),
            _ if dialect == Dialect::Four => "call it with `(…)`: functions are not printed, compared or stored".into(),
            _ => "call it with `(…)`: functions are not compared, cast or stored".into(),
        }
    }

    fn require_arity(&self, found: Option<usize>, span: Span, position: ValuePosition) -> Compiled {
        if found == position.arity { Ok(()) } else { Err(self.mismatch(found, span, position)) }
    }

    pub(super) fn variable(&mut self, variable: &Variable, span: Span, position: ValuePosition) -> Compiled {
        match self.scope().resolve(variable)? {
            Meaning::Variable(load) => {
                self.require_arity(load.arity, span, position)?;
                self.read(load, span);
            }
            Meaning::Function(callee) => {
                self.require_arity(Some(callee.tree.parameters.len()), span, position)?;
                let is_only_printed = matches!(position.usage, Use::Statement | Use::Command);
                if !is_only_printed {
                    require_passable(&callee.tree, span)?;
                }
                self.out.link(Some(&callee), LinkKind::Push, span, Role::Plain);
                self.out.push(span, PartialKind::Value, Types::ANY);
            }
        }
        Ok(())
    }

    pub(super) fn address(&mut self, load: Load, span: Span) {
        self.out.plain(load.operation, load.number, span, PartialKind::Place, Types::ANY);
    }

    pub(super) fn read(&mut self, load: Load, span: Span) {
        self.address(load, span);
        self.out.plain(Operation::Dereference, 0, span, PartialKind::Value, Types::ANY);
    }

    pub(super) fn lambda(
        &mut self,
        parameters: &[Parameter],
        body: &'p Expression,
        span: Span,
        position: ValuePosition,
    ) -> Compiled {
        self.require_arity(Some(parameters.len()), span, position)?;
        scope::require_few_enough(parameters.iter().map(|parameter| &parameter.name))?;
        scope::require_distinct(parameters.iter().map(|parameter| &parameter.name))?;
        if let Some(parameter) = parameters.iter().find(|parameter| parameter.arity.is_some()) {
            let error = Diagnostic::new(ErrorCode::Arguments, "a lambda's parameter cannot be a function");
            return Err(error.at(parameter.name.span));
        }
        let mut routine = Routine {
            parameters: scope::slots(parameters),
            namespace: self.routine.namespace.clone(),
            home: self.routine.home,
            dialect: self.routine.dialect,
            ..Routine::new("lambda".into(), RoutineKind::Lambda, span)
        };
        let mut captures = self.scope().captures(body, parameters);
        if routine.dialect == Dialect::Five {
            routine.labels = self.routine.labels.clone();
            // A printed closure lists them in the order of its maker's frame.
            captures.sort_by_key(|(_, load)| match load.operation {
                Operation::LoadArgument => -load.number,
                _ => load.number,
            });
        }
        let captured = captures.len();
        routine.captured = captured;
        for (name, load) in captures {
            self.read(load, name.span);
            routine.parameters.push(Slot { name: name.text, arity: load.arity });
        }
        self.out.plain(Operation::PushFunction, 0, span, PartialKind::Value, Types::ANY);
        self.lambdas.push_back(PendingLambda { push: self.out.forward(), routine, body });
        if captured > 0 {
            self.out.checked(Operation::Closure, captured as i64, span, Role::Operator)?;
        }
        Ok(())
    }

    pub(super) fn postfix(&mut self, base: &'p Expression, steps: &'p [Postfix], position: ValuePosition) -> Compiled {
        let position_before = |index: usize| match steps.get(index).map(|step| &step.kind) {
            None => position,
            Some(PostfixKind::Call(arguments)) => ValuePosition::callee(arguments.len()),
            Some(PostfixKind::Cast(_)) => ValuePosition::value(Use::Operand("@")),
            Some(_) => ValuePosition::value(Use::Operand("[…]")),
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
        if let Some(last) = steps[calls..].last() {
            self.require_arity(None, last.span, position)?;
            self.deliver(last.span, position);
        }
        Ok(())
    }

    /// Compiles `base` with all the `calls` applied to it.
    fn call(&mut self, base: &'p Expression, calls: &'p [Postfix], position: ValuePosition) -> Compiled {
        let Some((Postfix { kind: PostfixKind::Call(arguments), span }, earlier)) = calls.split_last() else {
            return self.expression(base, position);
        };
        let callee = match &base.kind {
            ExpressionKind::Variable(variable) if earlier.is_empty() => match self.scope().resolve(variable)? {
                Meaning::Function(callee) => Some(callee),
                Meaning::Variable(..) => None,
            },
            _ => None,
        };
        if let Some(extra) = arguments.get(MOST_SLOTS) {
            return Err(Diagnostic::new(
                ErrorCode::TooLarge,
                format!("a call can have at most {MOST_SLOTS} arguments"),
            )
            .at(extra.span));
        }
        if let Some(callee) = &callee {
            self.require_callable(&callee.tree, arguments.len(), *span)?;
        }
        // `CALLS` wants the function on top. A name can wait until then; anything else is evaluated in its turn.
        let as_callee = ValuePosition::callee(arguments.len());
        let is_computed = !earlier.is_empty() || !matches!(base.kind, ExpressionKind::Variable(_));
        if is_computed {
            self.call(base, earlier, as_callee)?;
        }
        for (index, argument) in arguments.iter().enumerate() {
            let arity = callee.as_ref().and_then(|callee| callee.tree.parameters[index].arity);
            self.expression(argument, ValuePosition { usage: Use::Argument, arity, in_body: false })?;
        }
        if is_computed {
            self.out.lift(arguments.len(), *span);
        } else if callee.is_none() {
            self.expression(base, as_callee)?;
        }
        self.require_arity(callee.as_ref().and_then(|callee| callee.tree.result_arity), *span, position)?;
        let given = arguments.len();
        let held = self.routine.parameters.len();
        let is_own = callee.as_ref().is_some_and(|callee| callee.entry == self.routine.code.start);
        let kind = match position.usage {
            Use::Result if is_own && self.routine.locals.is_empty() => LinkKind::Loop { held },
            Use::Result => LinkKind::Tail { given, held },
            _ => LinkKind::Call,
        };
        let role = self.out.call_role(CallSite { span: *span, usage: position.usage, arguments: given });
        self.out.link(callee.as_ref(), kind, *span, role);
        self.out.pop(given + usize::from(callee.is_none()));
        if position.usage != Use::Result {
            self.out.push(*span, PartialKind::Value, Types::ANY);
        }
        Ok(())
    }

    fn require_callable(&self, function: &Function, given: usize, span: Span) -> Compiled {
        let name = function.full_name();
        let caller = &self.routine.name;
        if function.parameters.len() != given {
            let wanted = counted(function.parameters.len() as u64, "argument");
            let verb = if function.is_only_declared { "declared" } else { "defined" };
            return Err(Diagnostic::new(ErrorCode::Arguments, format!("`{name}` takes {wanted}, not {given}"))
                .at(span)
                .with_note(format!("it is {verb} as `{}`", spelling::heading(function))));
        }
        if !function.star || self.may_have_effects() {
            return Ok(());
        }
        let message = format!("`{name}` is a star function, so the pure `{caller}` cannot call it");
        let error = Diagnostic::new(ErrorCode::NeedsStar, message)
            .at(span)
            .with_note("a star marks a function that may have side effects, and so must mark its callers");
        if self.routine.kind == RoutineKind::Lambda {
            return Err(error);
        }
        Err(error.with_help(format!("define it as `{caller}*(…)`")))
    }

    pub(super) fn may_have_effects(&self) -> bool {
        self.sees_globals || self.routine.kind == RoutineKind::Function { star: true }
    }

    fn selector(&mut self, Postfix { kind, span }: &'p Postfix) -> Compiled {
        let span = *span;
        let inside = Use::Operand("[…]");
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
                if let Some(to) = to {
                    self.value(to, inside)?;
                }
                Instruction::new(Operation::Slice, i64::from(to.is_some()))
            }
            PostfixKind::Cast(target) => Instruction::new(cast_operation(*target), 0),
        };
        self.out.checked(instruction.operation, instruction.operand, span, Role::Operator)
    }
}
