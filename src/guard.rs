//! Holds the audio thread to its rule in debug builds, and so in the tests: no allocating or freeing.

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// Offences are counted and reported afterwards. Aborting inside the allocator would deadlock a
/// panic, which allocates, and hide its message.
pub fn without_allocating(work: impl FnOnce()) {
    assert_no_alloc::assert_no_alloc(work);
    #[cfg(debug_assertions)]
    assert_eq!(assert_no_alloc::violation_count(), 0, "the audio thread allocated or freed memory");
}
