//! What the conversions to and from binary words share. They are flat modules of a fixed width.

use super::kind::Circuit;
use super::options::Takes;
use super::spec::Spec;
use crate::contract::{Direction, Equation, Interface, Port, Quantity};
use crate::error::{Error, ErrorKind, Result};
use crate::netlist::module::Netlist;
use crate::netlist::{Frame, Graph, Links, pipeline};
use crate::numeration::{BaseRecord, Digit, Ratio};

pub const OPTIONS: &[Takes] = &[Takes::Width, Takes::Word, Takes::Stages];

/// A base that binary words can be exchanged with.
#[derive(Clone, Copy)]
pub struct Radix {
    /// Its real and imaginary parts.
    pub base: [Digit; 2],
    /// Its least power that is an integer.
    pub ratio: Ratio,
    /// Whether the words are two's complement.
    pub signed: bool,
}

impl Radix {
    pub fn of(spec: &Spec) -> Result<Self> {
        let base = &spec.system.base;
        let is_offered =
            |base: &[Digit; 2]| matches!(base, [_, 0] | [0, -2 | 2] | [-1 | 1, -1 | 1]);
        let Some((parts, ratio)) =
            BaseRecord::of(base).gaussian().filter(is_offered).zip(base.ratio())
        else {
            return Err(Error::new(ErrorKind::Unknown, format!("binary conversion is not offered for base {}", base.text()))
                .with_help("it is for integer bases, 2i, -1+i and their mirror images; `carryfree encode` and `decode` convert in software"));
        };
        let is_natural = parts[0] > 0 && parts[1] == 0 && spec.system.digits.low() == 0;
        Ok(Self { base: parts, ratio, signed: !spec.request.unsigned && !is_natural })
    }

    pub fn is_complex(self) -> bool {
        self.base[1] != 0
    }

    pub fn size(self) -> Digit {
        self.ratio.numerator.abs()
    }

    /// The bits of an ordinary digit, if those are just bits of the word.
    pub fn digit_bits(self) -> Option<usize> {
        (self.size().count_ones() == 1).then(|| self.size().ilog2() as usize)
    }

    pub fn words(self, name: &str, direction: Direction, bits: usize) -> Vec<Port> {
        let endings: &[_] = if self.is_complex() { &["_re", "_im"] } else { &[""] };
        let port = |ending| Port::word(&format!("{name}{ending}"), direction, bits, self.signed);
        endings.iter().map(port).collect()
    }
}

/// The outputs are the same number as the inputs.
pub fn interface(spec: &Spec, inputs: Vec<Port>, outputs: Vec<Port>) -> Interface {
    let quantity = |first: usize, ports: &[Port]| match ports[0].code() {
        Some(_) => Quantity::Numeral(first),
        None => Quantity::Words((first..first + ports.len()).collect()),
    };
    let request = &spec.request;
    let equation =
        Equation::conversion(quantity(0, &inputs), quantity(inputs.len(), &outputs), request.wrap);
    Interface::new(BaseRecord::of(&spec.system.base), [inputs, outputs].concat(), vec![equation])
        .pipelined(request.stages as u32, request.enable)
}

/// The graph's inputs and wires are the interface's inputs and outputs.
pub fn circuit(graph: &Graph, interface: &Interface, name: &str) -> Circuit {
    let graph = match interface.latency {
        0 => graph.swept(),
        stages => pipeline(&graph.swept(), stages, 0),
    };
    let inputs: Vec<_> =
        interface.inputs().iter().map(|port| (port.name.clone(), port.bits())).collect();
    let (clocking, links) = (interface.controls.clone(), &Links::default());
    let frame = Frame { name, clocking, inputs: &inputs, links, results: 0, captions: &[] };
    let mut module = frame.module(&graph);
    module.gather_procedures();
    for terminal in &mut module.terminals {
        terminal.is_signed = interface
            .ports
            .iter()
            .any(|port| port.name == terminal.net.name && port.is_signed_word());
    }
    let (window, row, cell, sections, candidates, datapath) = Default::default();
    Circuit {
        netlist: Netlist { modules: vec![module] },
        window,
        row,
        cell,
        sections,
        candidates,
        datapath,
    }
}

pub fn within_limit(bits: usize, limit: usize) -> Result<()> {
    if bits <= limit {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "this converter works on {bits} bits, and in this base the limit is {limit}"
    ))
    .with_help("use a smaller --width or --bits, or convert the number in parts"))
}
