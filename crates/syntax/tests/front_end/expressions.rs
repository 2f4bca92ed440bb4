//! Precedence, literals and the spans of expressions.

use v2rs_syntax::ast::{ExprKind, Number};

use crate::support::{assigned, clean, expression, short};

/// IEEE 1364-2005 table 5-4, from the loosest to the tightest.
const LEVELS: [&str; 11] =
    ["||", "&&", "|", "^ ~^ ^~", "&", "== != === !==", "< <= > >=", "<< >> <<< >>>", "+ -", "* / %", "**"];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split(' ').collect();
        words[self.below(words.len())]
    }

    /// One expression twice: with the parentheses that it needs to bind as tightly as `level`, and with all.
    fn expression(&mut self, depth: usize, level: usize) -> (String, String) {
        let (own, bare, full) = match if depth == 0 { 0 } else { self.below(8) } {
            0 => {
                let operand = self.pick("a 3 4'hf b[2] c[7:0] d[i+:2] {a,b} {2{a}} f(a) $time u.x");
                return (operand.to_owned(), operand.to_owned());
            }
            1 => {
                let (operator, (a, all_a)) = (self.pick("+ - ! ~ & ~& | ~| ^ ~^"), self.expression(depth - 1, 12));
                (12, format!("{operator} {a}"), format!("{operator} {all_a}"))
            }
            2 => {
                let [(a, all_a), (b, all_b), (c, all_c)] = [1, 0, 0].map(|level| self.expression(depth - 1, level));
                (0, format!("{a} ? {b} : {c}"), format!("{all_a} ? {all_b} : {all_c}"))
            }
            _ => {
                let own = 1 + self.below(LEVELS.len());
                let operator = self.pick(LEVELS[own - 1]);
                let [(a, all_a), (b, all_b)] = [own, own + 1].map(|level| self.expression(depth - 1, level));
                (own, format!("{a} {operator} {b}"), format!("{all_a} {operator} {all_b}"))
            }
        };
        (if own < level { format!("({bare})") } else { bare }, format!("({full})"))
    }
}

#[test]
fn operators_group_as_the_standard_says() {
    let mut random = Random(1);
    let pairs: Vec<_> = (0..300).map(|_| random.expression(4, 0)).collect();
    let items: String = pairs.iter().map(|(bare, full)| format!("assign y = {bare}, y = {full};\n")).collect();
    let parsed = clean("a.v", &format!("module m; {items} endmodule"));
    let values = assigned(&parsed);
    assert_eq!(values.len(), 2 * pairs.len());
    for (both, (bare, _)) in values.chunks(2).zip(&pairs) {
        assert_eq!(short(both[0]), short(both[1]), "{bare}");
    }
}

#[test]
fn forms_that_sv_parser_refuses_or_misreads() {
    for (text, tree) in [
        ("a-b-c", "Binary(Sub Binary(Sub a b) c)"),
        ("a==b?x:y", "Conditional(condition=Binary(Eq a b) then=x otherwise=y)"),
        ("a==4'd1?x:y", "Conditional(condition=Binary(Eq a Number(size=4 1)) then=x otherwise=y)"),
        ("!!a", "Unary(LogicalNot Unary(LogicalNot a))"),
        ("~-a", "Unary(Not Unary(Minus a))"),
        ("a--b", "Binary(Sub a Unary(Minus b))"),
        ("08'd1", "Number(size=8 1)"),
        ("(1:2:3)", "2"),
        ("a + (* keep *) b", "Binary(Add a b)"),
        ("\\a+b  + \\wire ", "Binary(Add a+b wire)"),
        (
            "a && b + 1 inside {c, d} || e",
            "Binary(LogicalOr Binary(LogicalAnd a Inside(Binary(Add b 1) [low=c low=d])) e)",
        ),
    ] {
        assert_eq!(expression("", text), tree);
    }
}

#[test]
fn literals_keep_their_value() {
    let parsed = clean(
        "a.sv",
        r#"module m; assign a = 12 'sH F_?x, a = 1_0.5e-1, a = 2.5ns, a = 'Z, a = "\n\101\x42\"\\"; endmodule"#,
    );
    let kinds: Vec<_> = assigned(&parsed).into_iter().map(|value| value.kind.clone()).collect();
    let number = Number { size: Some(12), signed: true, radix: 16, digits: "fzx".to_owned() };
    let text = ExprKind::String(b"\nAB\"\\".to_vec());
    assert_eq!(
        kinds,
        [ExprKind::Number(number), ExprKind::Real(1.05), ExprKind::Time(2.5, -9), ExprKind::Fill('z'), text]
    );
}

#[test]
fn a_span_covers_its_expression() {
    let text = "module m; assign y = (a + b) * c[1], y = a inside {1, 2}; endmodule";
    let spans = assigned(&clean("a.sv", text)).iter().map(|value| value.span).collect::<Vec<_>>();
    let covered: Vec<_> = spans.iter().map(|span| &text[span.start as usize..span.end as usize]).collect();
    assert_eq!(covered, ["(a + b) * c[1]", "a inside {1, 2}"]);
}
