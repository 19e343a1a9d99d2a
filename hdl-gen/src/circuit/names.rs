//! The names in a module. Every name that is printed comes from here, so none is a reserved word.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::CLOCK;

/// The keywords of Verilog, IEEE 1364-2005.
const VERILOG: &str = "\
always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign \
default defparam design disable edge else end endcase endconfig endfunction endgenerate endmodule \
endprimitive endspecify endtable endtask event for force forever fork function generate genvar \
highz0 highz1 if ifnone incdir include initial inout input instance integer join large liblist \
library localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0 \
notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect \
pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 \
scalared showcancelled signed small specify specparam strong0 strong1 supply0 supply1 table task \
time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand \
weak0 weak1 while wire wor xnor xor";

/// The further keywords of SystemVerilog, IEEE 1800-2023. Many tools read a `.v` file as that.
const SYSTEM_VERILOG: &str = "\
accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit break \
byte chandle checker class clocking const constraint context continue cover covergroup coverpoint \
cross dist do endchecker endclass endclocking endgroup endinterface endpackage endprogram \
endproperty endsequence enum eventually expect export extends extern final first_match foreach \
forkjoin global iff ignore_bins illegal_bins implements implies import inside int interconnect \
interface intersect join_any join_none let local logic longint matches modport nettype new \
nexttime null package packed priority program property protected pure rand randc randcase \
randsequence ref reject_on restrict return s_always s_eventually s_nexttime s_until s_until_with \
sequence shortint shortreal soft solve static string strong struct super sync_accept_on \
sync_reject_on tagged this throughout timeprecision timeunit type typedef union unique unique0 \
until until_with untyped var virtual void wait_order weak wildcard with within";

/// The built-in classes of SystemVerilog, and the keywords that Icarus Verilog adds.
const OF_TOOLS: &str = "mailbox process semaphore bool wone wreal";

/// The reserved words of VHDL, IEEE 1076-2019. The language ignores case.
const VHDL: &str = "\
abs access after alias all and architecture array assert assume assume_guarantee attribute begin \
block body buffer bus case component configuration constant context cover default disconnect \
downto else elsif end entity exit fairness file for force function generate generic group guarded \
if impure in inertial inout is label library linkage literal loop map mod nand new next nor not \
null of on open or others out package parameter port postponed private procedure process property \
protected pure range record register reject release rem report restrict restrict_guarantee return \
rol ror select sequence severity shared signal sla sll sra srl strong subtype then to transport \
type unaffected units until use variable view vmode vpkg vprop vunit wait when while with xnor xor";

/// The names that the printer declares by itself.
const OF_THE_PRINTER: [&str; 6] = [CLOCK, "unused", "ram", "rom", "entry", "index"];

static RESERVED: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    let keywords = [VERILOG, SYSTEM_VERILOG, OF_TOOLS].into_iter().flat_map(str::split_whitespace);
    keywords.chain(OF_THE_PRINTER).collect()
});

/// The names that are in use in one module.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    /// The ports of a top module are also declared in a VHDL package.
    also_vhdl: bool,
}

impl Names {
    /// Those of a top module.
    pub fn of_top() -> Self {
        Self { also_vhdl: true, ..Self::default() }
    }

    /// A new name: `stem` and `suffix`, with a number between them if that is taken or reserved.
    pub fn fresh(&mut self, stem: &str, suffix: &str) -> String {
        let is_reserved = |name: &str| {
            RESERVED.contains(name)
                || (self.also_vhdl && VHDL.split(' ').any(|word| word.eq_ignore_ascii_case(name)))
        };
        let numbered = (2..).map(|i| format!("{stem}_v{i}{suffix}"));
        let mut candidates = std::iter::once(format!("{stem}{suffix}")).chain(numbered);
        let name = candidates.find(|name| !self.taken.contains(name) && !is_reserved(name));
        let name = name.expect("the candidates never end");
        self.taken.insert(name.clone());
        name
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// Makes `name` free again.
    pub fn remove(&mut self, name: &str) {
        self.taken.remove(name);
    }
}

/// The name of the module `kind` in a design whose modules start with `prefix`.
pub(super) fn module_name(prefix: &str, kind: &str) -> String {
    Names::of_top().fresh(&format!("{prefix}_{kind}"), "")
}
