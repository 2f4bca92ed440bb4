//! Walks the items of a module.

use v2rs_syntax::ast::{Expr, ExprKind, Instance, Item, ItemKind};

/// Visits every item, those in generate blocks too, and removes those for which `keep` is false.
pub fn retain_items(items: &mut Vec<Item>, keep: &mut dyn FnMut(&mut Item) -> bool) {
    items.retain_mut(|item| {
        match &mut item.kind {
            ItemKind::GenerateBlock(block) | ItemKind::GenerateFor { body: block, .. } => {
                retain_items(&mut block.items, keep)
            }
            ItemKind::GenerateIf { then, otherwise, .. } => {
                std::iter::once(then).chain(otherwise).for_each(|block| retain_items(&mut block.items, keep));
            }
            ItemKind::GenerateCase { arms, .. } => {
                arms.iter_mut().for_each(|(_, block)| retain_items(&mut block.items, keep))
            }
            _ => {}
        }
        keep(item)
    });
}

pub fn each_instance(items: &mut Vec<Item>, mut visit: impl FnMut(&mut Instance)) {
    retain_items(items, &mut |item| {
        if let ItemKind::Instance(instance) = &mut item.kind {
            visit(instance);
        }
        true
    });
}

/// What an `assign` or its declaration gives to a whole net, outside generate blocks.
pub fn assigned_value<'a>(items: &'a [Item], net: &str) -> Option<&'a Expr> {
    items.iter().find_map(|item| match &item.kind {
        ItemKind::Assign { target: Expr { kind: ExprKind::Name(name), .. }, value, .. } if name == net => Some(value),
        ItemKind::Declaration(declaration) if declaration.net.is_some() => {
            declaration.names.iter().find(|declared| declared.name.name == net)?.value.as_ref()
        }
        _ => None,
    })
}
