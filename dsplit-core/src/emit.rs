//! Stage five: Rust source. Nothing here can fail.

use crate::diagnostic::printable;
use crate::lower::{Constant, Mix, Op, Program, Sweeps, Update};
use crate::number::Rounded;
use crate::verify::Verified;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// The type to generate for.
pub struct Target {
    /// The path of the `dsplit` crate.
    pub krate: TokenStream,
    /// The type's name.
    pub name: Ident,
    /// What goes before `struct`, if the type is to be declared too: attributes and visibility.
    pub declare: Option<TokenStream>,
    /// The declaration's `cfg` attributes, which its implementations share.
    pub conditions: TokenStream,
}

impl Target {
    fn wrap(&self, docs: &[String], body: TokenStream) -> TokenStream {
        let Self { krate, name, declare, conditions } = self;
        let declaration = declare.as_ref().map(|prefix| {
            quote! {
                #(#[doc = #docs])*
                #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
                #prefix struct #name;
            }
        });
        quote! {
            #declaration
            #conditions
            const _: () = {
                use #krate::__private as __dsplit;
                #body
            };
        }
    }
}

/// The type and its implementations.
pub fn emit(verified: &Verified, program: &Program, target: &Target) -> TokenStream {
    let mut writer = Writer { program, complex: verified.full.is_complex(), constants: Vec::new() };
    let name = &target.name;
    let header = &verified.full.header;
    let docs = docs(verified, program);
    let impl_docs = if target.declare.is_some() { &[] } else { docs.as_slice() };

    let title = header.name.as_deref().map_or_else(|| name.to_string(), printable);
    let (order, evaluations) =
        (number(header.order as usize), number(verified.full.tableau.b.len()));
    let (registers, scratch) =
        (number(program.registers.len()), number(program.registers.len() - 1));
    let coefficient = writer.coefficient();
    let step = writer.function("step", &program.step);
    let splitting = program.sweeps.as_ref().map(|sweeps| writer.splitting(name, sweeps));
    let embedded = program.embedded.as_ref().map(|estimate| {
        let trial = writer.function("trial", &estimate.ops);
        adaptive(name, estimate.order, program.registers.len(), &trial)
    });

    let estimate = (splitting.is_some() || embedded.is_some()).then_some("E");
    let names = program.registers.iter().map(String::as_str).chain(estimate).enumerate().map(
        |(place, register)| {
            let (register, place) = (format_ident!("{register}"), number(place));
            quote!(const #register: __dsplit::Register = __dsplit::Register(#place);)
        },
    );
    let constants = writer.constants.iter().map(|constant| writer.definition(constant));
    target.wrap(
        &docs,
        quote! {
            #(#names)*
            #(#constants)*
            #(#[doc = #impl_docs])*
            impl __dsplit::Scheme for #name {
                const NAME: &'static str = #title;
                const ORDER: u32 = #order;
                const EVALUATIONS: usize = #evaluations;
                const REGISTERS: usize = #registers;
                type Coefficient = #coefficient;
                type Scratch<__R> = [__R; #scratch];
                #step
            }
            #splitting
            #embedded
        },
    )
}

/// A stand-in that has every capability, so that `errors` are the only ones that the user sees.
pub fn stub(target: &Target, errors: &TokenStream) -> TokenStream {
    let name = &target.name;
    let empty = |names: &[&str]| {
        names.iter().map(|name| function(name, &quote!(let _ = r;))).collect::<TokenStream>()
    };
    let (step, trial) = (empty(&["step"]), empty(&["trial"]));
    let sweeps = empty(&[
        "sweep",
        "reverse",
        "guarded",
        "first_flow",
        "inner_flows",
        "joined_flows",
        "last_flow",
    ]);
    let adaptive = adaptive(name, 1, 1, &trial);
    // Constants that depend on the error are never evaluated, so assertions on them stay quiet.
    target.wrap(
        &[" A scheme that did not compile.".into()],
        quote! {
            const FAILED: usize = { #errors };
            impl __dsplit::Scheme for #name {
                const NAME: &'static str = "";
                const ORDER: u32 = FAILED as u32;
                const EVALUATIONS: usize = FAILED;
                const REGISTERS: usize = FAILED;
                type Coefficient = __dsplit::Real;
                type Scratch<__R> = [__R; 1];
                #step
            }
            impl __dsplit::Splitting for #name {
                const FLOW_ORDER: u32 = FAILED as u32;
                const STARTS_WITH_A: bool = true;
                #sweeps
            }
            #adaptive
        },
    )
}

fn number(n: usize) -> Literal {
    Literal::usize_unsuffixed(n)
}

fn function(name: &str, body: &TokenStream) -> TokenStream {
    let name = format_ident!("{name}");
    quote! {
        #[inline(always)]
        fn #name(r: &mut impl __dsplit::Registers<Self::Coefficient>) { #body }
    }
}

fn adaptive(name: &Ident, order: u32, error: usize, trial: &TokenStream) -> TokenStream {
    let (order, error) = (number(order as usize), number(error));
    quote! {
        impl __dsplit::Adaptive for #name {
            const ESTIMATE_ORDER: u32 = #order;
            const ERROR_REGISTER: usize = #error;
            #trial
        }
    }
}

/// Text from a file as Markdown that shows it literally.
fn escape(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).trim().chars() {
        let opens_block = out.bytes().all(|b| b.is_ascii_digit()) && "-+=.)".contains(c);
        if opens_block || "\\`*_[]<>#|&~".contains(c) || (c == '/' && out.ends_with(':')) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

fn docs(verified: &Verified, program: &Program) -> Vec<String> {
    let header = &verified.full.header;
    let title =
        header.name.as_deref().map(|name| format!("{}: ", escape(name))).unwrap_or_default();
    let (kind, order) = (header.kind.word(), header.order);
    let (evaluations, registers) = (verified.full.tableau.b.len(), program.registers.len());
    let summary = format!(
        "{title}{kind} scheme of order {order}, {evaluations} evaluations a step, {registers} registers."
    );
    let source = header.source.as_deref().map(|source| format!("Source: {}", escape(source)));
    let note = header.note.as_deref().map(|note| format!("Note: {}", escape(note)));
    [summary]
        .into_iter()
        .chain(source)
        .chain(note)
        .flat_map(|text| [format!(" {text}"), String::new()])
        .collect()
}

/// Writes operations, and collects the constants that they name.
struct Writer<'a> {
    program: &'a Program,
    complex: bool,
    constants: Vec<&'a Constant>,
}

impl<'a> Writer<'a> {
    fn coefficient(&self) -> TokenStream {
        if self.complex { quote!(__dsplit::Complex) } else { quote!(__dsplit::Real) }
    }

    fn name(&mut self, constant: &'a Constant) -> Ident {
        // Symmetry repeats most values of a list, and every item costs the user's build some time.
        let same = |known: &&Constant| {
            known.name == constant.name
                || (known.name[..1] == constant.name[..1] && known.rounded == constant.rounded)
        };
        let known = self.constants.iter().copied().find(same);
        self.constants.extend(known.is_none().then_some(constant));
        format_ident!("{}", known.unwrap_or(constant).name)
    }

    fn definition(&self, constant: &Constant) -> TokenStream {
        let (name, coefficient) = (format_ident!("{}", constant.name), self.coefficient());
        let value = literal(constant.rounded, self.complex);
        quote!(const #name: #coefficient = #value;)
    }

    fn register(&self, place: usize) -> Ident {
        format_ident!("{}", self.program.registers.get(place).map_or("E", String::as_str))
    }

    fn call(&mut self, op: &'a Op) -> TokenStream {
        let (method, dst, weight, src, clock) = match op {
            Op::Evaluate { dst, update, src, clock } => {
                let (method, weight) = match update {
                    Update::Set(w) => ("set_f", w),
                    Update::Add(w) => ("add_f", w),
                    Update::Subtract(w) => ("subtract_f", w),
                    Update::Start(w) => ("start_f", w),
                    Update::Blend(w) => ("blend_f", w),
                };
                (method, dst, Some(weight), src, Some(clock))
            }
            Op::Mix { dst, mix: Mix::Set(w), src } => ("set", dst, Some(w), src, None),
            Op::Mix { dst, mix: Mix::Add(w), src } => ("add", dst, Some(w), src, None),
            Op::Mix { dst, mix: Mix::Rebase(w), src } => ("rebase", dst, Some(w), src, None),
            Op::Mix { dst, mix: Mix::Mean, src } => ("mean", dst, None, src, None),
        };
        let arguments = [
            Some(self.register(*dst)),
            weight.map(|w| self.name(w)),
            Some(self.register(*src)),
            clock.map(|c| self.name(c)),
        ];
        let (method, arguments) = (format_ident!("{method}"), arguments.into_iter().flatten());
        quote!(r.#method(#(#arguments),*);)
    }

    fn function(&mut self, name: &str, ops: &'a [Op]) -> TokenStream {
        let body = if ops.is_empty() {
            quote!(let _ = r;)
        } else {
            ops.iter().map(|op| self.call(op)).collect()
        };
        function(name, &body)
    }

    fn splitting(&mut self, name: &Ident, sweeps: &'a Sweeps) -> TokenStream {
        let (order, guard_order) =
            (number(sweeps.order as usize), number(sweeps.guarded.order as usize));
        let starts_with_a = self.program.registers[0] == "U";
        let (state, other, last) = (self.register(0), self.register(1), sweeps.forward.len() - 1);
        let sweep = function(
            "sweep",
            &quote!(Self::first_flow(r); Self::inner_flows(r); Self::last_flow(r);),
        );
        let functions = [
            ("first_flow", &sweeps.forward[..1]),
            ("inner_flows", &sweeps.forward[1..last]),
            ("last_flow", &sweeps.forward[last..]),
            ("joined_flows", &sweeps.join),
            ("reverse", &sweeps.reverse),
            ("guarded", &sweeps.guarded.ops),
        ]
        .map(|(name, ops)| self.function(name, ops));
        let trial = function(
            "trial",
            &quote!(<Self as __dsplit::Splitting>::sweep(r); r.mean_and_difference();),
        );
        let guarded = function(
            "guarded_trial",
            &quote!(<Self as __dsplit::Splitting>::guarded(r); r.mean(#state, #other);),
        );
        let adaptive = adaptive(
            name,
            sweeps.order,
            1,
            &quote!(const GUARD_ORDER: u32 = #guard_order; #trial #guarded),
        );
        quote! {
            impl __dsplit::Splitting for #name {
                const FLOW_ORDER: u32 = #order;
                const STARTS_WITH_A: bool = #starts_with_a;
                #sweep
                #(#functions)*
            }
            #adaptive
        }
    }
}

fn literal([re, im]: [Rounded; 2], complex: bool) -> TokenStream {
    // `Debug` prints the shortest digits that read back exactly.
    let float =
        |x: &dyn std::fmt::Debug| format!("{x:?}").parse::<TokenStream>().unwrap_or_default();
    let real = |Rounded { double, single, rest: [low, lowest] }| {
        let parts = [float(&double), float(&single), float(&low), float(&lowest)];
        quote!(__dsplit::Real(#(#parts),*))
    };
    let re = real(re);
    if complex {
        let im = real(im);
        quote!(__dsplit::Complex(#re, #im))
    } else {
        re
    }
}
