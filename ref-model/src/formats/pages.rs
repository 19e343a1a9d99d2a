//! Flash pages: sectors of data, then a spare area that holds their ECC bytes.

use std::ops::Range;

use crate::{ByteCodec, Code, Error, Result, limits};

/// What erased flash reads as.
const ERASED: u8 = 0xff;

/// Protects flash pages. Each sector is the data of one block of a [`ByteCodec`], and the sectors'
/// ECC bytes stand together in the spare area.
///
/// ```
/// use alternant_ref_model::{Code, PageCodec};
///
/// let codec = PageCodec::new(&Code::preset("nand-bch-512-t8")?, 2048, 64, None)?;
/// let mut page = codec.encode(&[0x5a; 2048])?;
/// assert_eq!(page[2048..2060], [0xff; 12]);
/// assert_eq!(codec.ecc_range(), 12..64);
/// page[600] ^= 0x11;
/// assert_eq!(codec.correct(&mut page)?, [Some(0), Some(2), Some(0), Some(0)]);
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PageCodec {
    sector: ByteCodec,
    data: usize,
    spare: usize,
    ecc_offset: usize,
}

impl PageCodec {
    /// Pages of `data` and `spare` bytes, whose ECC bytes start at `ecc_offset` in the spare area,
    /// or else stand at its end.
    pub fn new(code: &Code, data: usize, spare: usize, ecc_offset: Option<usize>) -> Result<Self> {
        let sector = ByteCodec::new(code)?;
        let (name, size) = (code.name(), sector.data_bytes());
        if data.saturating_add(spare) > limits::PAGE_BYTES {
            return Err(Error::Limit(format!("a page has at most {} bytes", limits::PAGE_BYTES)));
        }
        if data == 0 || !data.is_multiple_of(size) {
            return Err(Error::Unsupported(format!(
                "a sector of {name} has {size} data bytes, and a page holds whole sectors, so its \
                 data cannot be {data} bytes; `k` sets the size of a sector"
            )));
        }
        let (sectors, each) = (data / size, sector.ecc_bytes());
        let needed = sectors.saturating_mul(each);
        let ecc = format!("the {needed} ECC bytes of a page ({sectors} x {each})");
        let latest = spare.checked_sub(needed).ok_or_else(|| {
            Error::Unsupported(format!("{ecc} do not fit {spare} spare bytes; use a lower `t`"))
        })?;
        match ecc_offset.unwrap_or(latest) {
            ecc_offset if ecc_offset <= latest => Ok(Self { sector, data, spare, ecc_offset }),
            offset => Err(Error::Unsupported(format!(
                "{ecc} fit {spare} spare bytes from an offset of at most {latest}, not {offset}"
            ))),
        }
    }

    /// The bytes of a page before its spare area.
    pub fn data_bytes(&self) -> usize {
        self.data
    }

    /// The bytes of a whole page.
    pub fn page_bytes(&self) -> usize {
        self.data + self.spare
    }

    /// The bytes of the spare area that hold ECC, counted from the start of that area.
    pub fn ecc_range(&self) -> Range<usize> {
        let sectors = self.data / self.sector.data_bytes();
        self.ecc_offset..self.ecc_offset + sectors * self.sector.ecc_bytes()
    }

    /// The page of up to [`data_bytes`](Self::data_bytes) bytes. All that neither they nor the ECC
    /// bytes fill is `ff`.
    pub fn encode(&self, data: &[u8]) -> Result<Vec<u8>> {
        if data.len() > self.data {
            let problem = format!("a page has {} data bytes, not {}", self.data, data.len());
            return Err(Error::Word(problem));
        }
        let mut page = data.to_vec();
        page.resize(self.page_bytes(), ERASED);
        self.each_sector(&mut page, |data, ecc| {
            ecc.copy_from_slice(&self.sector.ecc(data)?);
            Ok(())
        })?;
        Ok(page)
    }

    /// Corrects each sector of a page in place, and leaves the rest of the spare area alone. It
    /// gives the results of [`ByteCodec::correct_words`], sector after sector.
    pub fn correct(&self, page: &mut [u8]) -> Result<Vec<Option<usize>>> {
        if page.len() != self.page_bytes() {
            let (data, spare, found) = (self.data, self.spare, page.len());
            let problem = format!("a page has {data}+{spare} bytes, but this has {found}");
            return Err(Error::Word(problem));
        }
        let mut results = Vec::new();
        self.each_sector(page, |data, ecc| {
            results.extend(self.sector.correct_apart(data, ecc)?);
            Ok(())
        })?;
        Ok(results)
    }

    fn each_sector(
        &self,
        page: &mut [u8],
        mut visit: impl FnMut(&mut [u8], &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let (data, spare) = page.split_at_mut(self.data);
        let each = self.sector.ecc_bytes();
        let mut sectors = data.chunks_mut(self.sector.data_bytes()).enumerate();
        sectors
            .try_for_each(|(i, data)| visit(data, &mut spare[self.ecc_offset + i * each..][..each]))
    }
}
