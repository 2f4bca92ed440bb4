//! Expressions. A value is a plain vector of bits; an operation that needs a sign carries it.

use v2rs_diagnostics::Span;

use crate::{Bits, Function, LocalId, ParameterId, RoutineId, ScopeId, SignalId, Stmt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// At least one bit.
    Bits(u32),
    Real,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Var {
    Signal(SignalId),
    Local(LocalId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ExprKind {
    Const(Bits, Radix),
    /// The bits of an `f64`.
    Real(u64),
    /// A parameter, at its own width.
    Parameter(ParameterId),
    Var(Var),
    /// An element of an array, by an unsigned index of at most 64 bits. Past the end it is zero.
    Element(Var, Box<Expr>),
    /// The bits from a constant offset up, all inside the operand. At offset zero it truncates.
    Slice(Box<Expr>, u32),
    /// The bits from a computed offset up; those outside the operand are zero. An offset of
    /// 64 bits is signed, a narrower one unsigned.
    Select(Box<Expr>, Box<Expr>),
    /// To a greater width.
    Extend(Box<Expr>, Sign),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// A one-bit condition, then two values of the result's type. Only one is evaluated.
    Mux(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Most significant part first.
    Concat(Vec<Expr>),
    /// As many copies as fill the result.
    Replicate(Box<Expr>),
    Call(RoutineId, Vec<Expr>),
    /// The runtime's result, cut or zero-extended to the expression's type.
    System(Box<SystemCall>),
    /// The simulation time in ticks, 64 bits.
    Now,
    /// Statements without timing, then a value: `$fscanf` and the like.
    Sequence(Vec<Stmt>, Box<Expr>),
}

/// How a constant was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Radix {
    Binary,
    Decimal,
    Hex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Unsigned,
    Signed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// Bitwise; on one bit it is also the logical negation.
    Not,
    /// Also of a real.
    Neg,
    ReduceAnd,
    /// Also the truth of a vector.
    ReduceOr,
    ReduceXor,
    ToReal(Sign),
    /// Real to bits: to the nearest integer, halves away from zero.
    Round,
}

/// Both operands have one type, but for the right one of a shift or power, which has any width.
/// Arithmetic and comparisons also take two reals. Division by zero gives zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div(Sign),
    Rem(Sign),
    /// The signs of the base and of the exponent.
    Pow(Sign, Sign),
    And,
    Or,
    Xor,
    /// On single bits. The right operand is evaluated only if it decides.
    LogicalAnd,
    LogicalOr,
    Shl,
    Shr(Sign),
    Eq,
    Ne,
    Lt(Sign),
    Le(Sign),
    Gt(Sign),
    Ge(Sign),
}

/// A system task or function that the runtime carries out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SystemCall {
    pub function: Function,
    pub arguments: Vec<Argument>,
    pub scope: ScopeId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// A string literal, which `$display` reads as a format.
    Text(Vec<u8>),
    Value(Expr, Sign),
    Empty,
}

impl Type {
    pub const BIT: Type = Type::Bits(1);

    /// A real counts as 64 bits.
    pub fn width(self) -> u32 {
        match self {
            Type::Bits(width) => width,
            Type::Real => 64,
        }
    }
}

impl From<SignalId> for Var {
    fn from(signal: SignalId) -> Self {
        Var::Signal(signal)
    }
}

impl From<LocalId> for Var {
    fn from(local: LocalId) -> Self {
        Var::Local(local)
    }
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt(_) | Self::Le(_) | Self::Gt(_) | Self::Ge(_))
    }
}

impl Expr {
    pub fn bits(kind: ExprKind, width: u32) -> Expr {
        Expr { kind, ty: Type::Bits(width) }
    }

    pub fn constant(value: Bits) -> Expr {
        let width = value.width();
        Expr::bits(ExprKind::Const(value, Radix::Decimal), width)
    }

    pub fn number(value: u64, width: u32) -> Expr {
        Expr::constant(Bits::from_u64(value, width))
    }

    pub fn real(value: f64) -> Expr {
        Expr { kind: ExprKind::Real(value.to_bits()), ty: Type::Real }
    }

    pub fn zero(ty: Type) -> Expr {
        match ty {
            Type::Bits(width) => Expr::number(0, width),
            Type::Real => Expr::real(0.0),
        }
    }

    pub fn width(&self) -> u32 {
        self.ty.width()
    }

    pub fn as_const(&self) -> Option<&Bits> {
        match &self.kind {
            ExprKind::Const(value, _) => Some(value),
            _ => None,
        }
    }

    /// Any unary operation but `Round`, whose width the caller chooses.
    pub fn unary(op: UnaryOp, operand: Expr) -> Expr {
        let ty = match op {
            UnaryOp::Not | UnaryOp::Neg => operand.ty,
            UnaryOp::ReduceAnd | UnaryOp::ReduceOr | UnaryOp::ReduceXor => Type::BIT,
            UnaryOp::ToReal(_) => Type::Real,
            UnaryOp::Round => Type::Bits(64),
        };
        Expr { kind: ExprKind::Unary(op, Box::new(operand)), ty }
    }

    pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
        let ty = if op.is_comparison() { Type::BIT } else { left.ty };
        Expr { kind: ExprKind::Binary(op, Box::new(left), Box::new(right)), ty }
    }

    pub fn mux(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let ty = then.ty;
        Expr { kind: ExprKind::Mux(Box::new(condition), Box::new(then), Box::new(otherwise)), ty }
    }

    pub fn concat(mut parts: Vec<Expr>) -> Expr {
        let width = parts.iter().map(Expr::width).sum();
        if parts.len() == 1 { parts.remove(0) } else { Expr::bits(ExprKind::Concat(parts), width) }
    }

    /// A value that is computed after some statements, if there are any.
    pub fn after(body: Vec<Stmt>, value: Expr) -> Expr {
        let ty = value.ty;
        if body.is_empty() { value } else { Expr { kind: ExprKind::Sequence(body, Box::new(value)), ty } }
    }

    #[must_use]
    pub fn slice(self, offset: u32, width: u32) -> Expr {
        if width == self.width() { self } else { Expr::bits(ExprKind::Slice(Box::new(self), offset), width) }
    }

    /// Cuts or extends to a width.
    #[must_use]
    pub fn resize(self, width: u32, sign: Sign) -> Expr {
        if width <= self.width() {
            self.slice(0, width)
        } else {
            Expr::bits(ExprKind::Extend(Box::new(self), sign), width)
        }
    }
}
