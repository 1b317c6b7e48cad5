//! Memory for large tables. Random look-ups in them are bound by misses in the address cache, which huge pages cure.
#![expect(unsafe_code, reason = "an allocator, one system call and one hint to the processor")]

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

const HUGE_PAGE: usize = 2 << 20;

/// A vector on huge pages, where the system has them.
pub(crate) type HugeVec<T> = allocator_api2::vec::Vec<T, HugePages>;

/// The global allocator, except that large blocks are aligned to huge pages and ask for them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HugePages;

impl HugePages {
    fn widen(layout: Layout) -> Layout {
        if layout.size() < HUGE_PAGE / 2 { layout } else { layout.align_to(HUGE_PAGE).unwrap_or(layout).pad_to_align() }
    }
}

// SAFETY: `Global` does the work, and a block is freed with the same widened layout that it was allocated with: the
// block reports the size that was asked for, so callers can pass back no other.
unsafe impl Allocator for HugePages {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let widened = Self::widen(layout);
        let block = Global.allocate(widened)?.cast::<u8>();
        #[cfg(target_os = "linux")]
        if widened.align() >= HUGE_PAGE {
            // SAFETY: the range is the block just allocated. The advice changes no contents, so a refusal is harmless.
            unsafe { libc::madvise(block.as_ptr().cast(), widened.size(), libc::MADV_HUGEPAGE) };
        }
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller got `block` from `allocate` with this layout, which widens the same way each time.
        unsafe { Global.deallocate(block, Self::widen(layout)) }
    }
}

/// Starts to fetch an item into the cache, without waiting for it.
#[inline(always)]
pub(crate) fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch changes nothing that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(item).cast());
    }
    let _ = item;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_vector_behaves_as_a_plain_one() {
        let mut huge = HugeVec::new_in(HugePages);
        (0..1_000_000_u64).for_each(|n| huge.push(n));
        assert!(huge.iter().copied().eq(0..1_000_000));
        assert_eq!(huge.as_ptr().addr() % HUGE_PAGE, 0);
    }
}
