//! Which words are codewords: the field, the basis of the symbols, and the roots or the columns.

use alternant_hdl_gen::Options;
use alternant_ref_model::{Alternant, Code, Element, Family};

use super::markdown::{Lists, hexadecimal, parameter_table, table};
use super::wire;
use crate::Error;

/// All that the other end of a link has to know of `code`, as paragraphs without a heading.
pub(super) fn of(code: &Code, options: &Options, lists: &mut Lists) -> Result<String, Error> {
    let Some(alternant) = code.alternant() else {
        return Ok(wire::by_check_matrix(code));
    };
    let field = alternant.field();
    let mut rows = vec![(
        "the code's field",
        format!("GF(2^{}), polynomial {:#x}: {}", field.degree(), field.poly(), field.poly_text()),
    )];
    let is_cyclic = matches!(code.family(), Family::Rs | Family::Bch);
    let roots = is_cyclic.then(|| Roots::new(alternant));
    let checks = match &roots {
        Some(roots) => {
            rows.extend(roots.rows());
            roots.text(alternant) + &generator(code, alternant, roots.length, lists)?
        }
        None => {
            rows.push(("checks r", alternant.checks().to_string()));
            columns(code, alternant, lists)
        }
    };
    rows.extend(wire::rows(code));
    let scope = match options.programmable {
        true => {
            "\nThe decoder takes its locators and multipliers from its table, which `alternant table` \
             prints for a code. This section describes the code that the test bench loads.\n"
        }
        false => "",
    };
    let has_overall_parity =
        code.has_parity_symbol() || roots.is_some_and(|roots| roots.is_extended);
    Ok(format!(
        "{scope}\n{}\n\
         An element of the field is written as a hexadecimal number, whose bit i is the coefficient of \
         x^i. Positions count from 0, and c_i is the element at position i.\n{}{checks}{}",
        parameter_table(rows),
        basis(code, alternant),
        wire::steps(code, options, has_overall_parity, lists)
    ))
}

/// The roots of an `rs` or `bch` code, as its locators and multipliers show them.
struct Roots {
    primitive: Element,
    step: u32,
    first: usize,
    count: usize,
    /// The length before shortening, and after it. Neither counts an overall parity symbol.
    period: usize,
    length: usize,
    /// Whether the alternant code has taken an overall parity symbol in, with the locator zero.
    is_extended: bool,
}

impl Roots {
    fn new(alternant: &Alternant) -> Self {
        let (field, locators) = (alternant.field(), alternant.locators());
        let is_extended = locators.last() == Some(&0);
        let length = locators.len() - usize::from(is_extended);
        let beta = locators[length - 2];
        let next = |&power: &Element| Some(field.mul(power, beta)).filter(|&power| power != 1);
        let powers: Vec<_> = std::iter::successors(Some(1), next).collect();
        // Only a code whose first root is β takes its overall parity symbol in.
        let first_root = if is_extended { beta } else { alternant.multipliers()[length - 2] };
        Self {
            primitive: field.primitive(),
            step: field.log(beta).expect("β is not zero"),
            first: powers.iter().position(|&power| power == first_root).expect("a power of β"),
            count: alternant.checks() - usize::from(is_extended),
            period: powers.len(),
            length,
            is_extended,
        }
    }

    fn rows(&self) -> [(&'static str, String); 5] {
        let shortening = match self.period - self.length {
            0 => "none".to_owned(),
            gone => format!(
                "{gone} of {} symbols: the highest powers are zero and are not sent",
                self.period
            ),
        };
        [
            ("primitive element α", format!("{:#x}", self.primitive)),
            ("root step s", self.step.to_string()),
            ("first root b", self.first.to_string()),
            ("consecutive roots r", self.count.to_string()),
            ("shortening", shortening),
        ]
    }

    fn text(&self, alternant: &Alternant) -> String {
        let (top, first, last) = (self.length - 1, self.first, self.first + self.count - 1);
        let columns = match self.is_extended {
            true => format!(
                "For the decoder, position i has the locator x_i = β^({top} - i), the overall parity \
                 symbol has the locator 0, every multiplier y_i is 1, and there are r + 1 checks."
            ),
            false => format!(
                "Position i thus has the locator x_i = β^({top} - i) and the multiplier y_i = x_i^b."
            ),
        };
        format!(
            "\nPositions 0 to {top} are the polynomial c(z) = Σ c_i z^({top} - i), so position 0 has the \
             highest power. With β = α^s = {:#x}, they are a codeword if c(β^j) = 0 for j = {first} to \
             {last}. Those are the multiples of the generator polynomial g(z). {columns}\n",
            alternant.locators()[top - 1]
        )
    }
}

/// The generator polynomial is the codeword of the message 0, .., 0, 1. Unlike
/// [`Code::generator_polynomial`], that also holds for every extended code.
fn generator(
    code: &Code,
    alternant: &Alternant,
    length: usize,
    lists: &mut Lists,
) -> Result<String, Error> {
    let (zero, k) = (code.stored_zero(), code.k());
    let mut message = vec![zero; k];
    message[k - 1] ^= alternant.project(1).expect("every alphabet has 1");
    let word = code.unframed().encode(&message)?;
    let g: Vec<_> =
        word[k - 1..length].iter().map(|symbol| alternant.embed(symbol ^ zero)).collect();
    let (title, degree) = ("Generator polynomial", length - k);
    Ok(match code.symbol_bits() {
        1 => {
            let meaning = format!(
                "It has degree {degree}. The bits of this number are its coefficients, with z^0 in bit 0."
            );
            lists.entries(title, &meaning, &[hexadecimal(g.iter().rev().map(|&bit| bit == 1))])
        }
        _ => {
            let meaning =
                format!("Its coefficients are these elements, from z^{degree} down to z^0.");
            lists.numbers(title, &meaning, &g)
        }
    })
}

/// The checks of a code that has no generator polynomial.
fn columns(code: &Code, alternant: &Alternant, lists: &mut Lists) -> String {
    let (top, last) = (alternant.locators().len() - 1, alternant.checks() - 1);
    let mut text = format!(
        "\nPositions 0 to {top} are a codeword if Σ c_i y_i x_i^j = 0 for j = 0 to {last}, with 0^0 = 1, \
         where x_i is the locator and y_i the multiplier of position i.\n"
    );
    if code.is_secret() {
        return text
            + "\nThe locators and multipliers are the secret key, so they are left out here. \
               `alternant table KEY` prints them.\n";
    }
    text += &lists.numbers("Locators", "These are x_0 and on.", alternant.locators());
    text += &lists.numbers("Multipliers", "These are y_0 and on.", alternant.multipliers());
    if let Some(rows) = alternant.transform() {
        let meaning = "The syndromes are the r sums above, times a square matrix C. That changes no \
                       codeword. These are the entries of C, row after row.";
        text += &lists.numbers("Transform", meaning, &rows.concat());
    }
    text
}

/// Which element a symbol stands for, and the reverse.
fn basis(code: &Code, alternant: &Alternant) -> String {
    let (width, degree) = (code.symbol_bits(), alternant.field().degree() as usize);
    if width == 1 {
        return "\nA symbol is one bit, and stands for the element 0 or 1.\n".into();
    }
    if width == degree && (0..width).all(|bit| alternant.embed(1 << bit) == 1 << bit) {
        return "\nSymbols are in the polynomial basis: a symbol is the same number as its element.\n"
            .into();
    }
    let element = |bit: usize| format!("`{:0degree$b}`", alternant.embed(1 << bit));
    let bits = (0..width).rev();
    if width < degree {
        let rows = bits.map(|bit| [bit.to_string(), element(bit)]);
        return format!(
            "\nSymbols are from the subfield GF(2^{width}). The element of a symbol is the XOR of these \
             binary numbers, over the bits that are set in the symbol.\n\n{}",
            table(["bit", "symbol to element"], rows)
        );
    }
    let symbol = |bit: usize| alternant.project(1 << bit).expect("the alphabet is the whole field");
    let rows =
        bits.map(|bit| [bit.to_string(), element(bit), format!("`{:0width$b}`", symbol(bit))]);
    format!(
        "\nSymbols are in the dual basis of CCSDS 131.0-B, in the message as well as in the parity. Each \
         column below is a conversion matrix, with a row for each bit. To convert a symbol or an \
         element, XOR the rows of the bits that are set in it.\n\n{}",
        table(["bit", "symbol to element", "element to symbol"], rows)
    )
}
