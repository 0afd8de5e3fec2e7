//! Threads and ranks.

use super::List;
use crate::team::{Fork, Lent};
use dsplit_dynamic::callback::Callback;
use dsplit_dynamic::ranks::{Post, Ranks, Reduce, Release, Wait};
use dsplit_dynamic::status::{Outcome, refusal, require};
use std::ffi::{c_int, c_void};
use std::sync::Arc;

fn threads(count: c_int, least: c_int) -> Outcome<usize> {
    require!((least..=4096).contains(&count), "there cannot be {count} threads");
    Ok(count as usize)
}

calls! {
    fn dsplit_set_threads(run, count: c_int) {
        let count = threads(count, 0)?;
        run.problem().set_threads(count)?;
    }
    fn dsplit_set_team(run, count: c_int, fork: Option<Fork>, user: *mut c_void) {
        let team = Lent { count: threads(count, 1)?, fork: Callback::new(fork, user)? };
        run.problem().team = (count > 1).then(|| (Arc::new(team) as _, true));
    }
    fn dsplit_set_ranks(run, rank: c_int, count: c_int, reduce: Option<Reduce>, release: Option<Release>, user: *mut c_void) {
        require!((0..count).contains(&rank), "{rank} is not one of {count} ranks");
        let ranks = Ranks::new([rank as usize, count as usize], Callback::new(reduce, user)?, release, run.reports.clone());
        run.problem().ranks = Some(Arc::new(ranks));
    }
    fn dsplit_set_exchange(run, post: Option<Post>, wait: Option<Wait>) {
        let (post, wait) = post.zip(wait).ok_or_else(|| refusal("the function is a null pointer"))?;
        let ranks = run.problem().ranks.as_ref().ok_or_else(|| refusal("there are no ranks: call dsplit_set_ranks first"))?;
        ranks.set_exchange(post, wait);
    }
    fn dsplit_set_block(run, start: List<usize>, whole: List<usize>) {
        let axes = &mut run.problem().grid()?.axes;
        // SAFETY: the header asks for one of each for each axis.
        let (start, whole) = unsafe { (start.read("the block's start", axes.len())?, whole.read("the whole shape", axes.len())?) };
        require!(
            (0..axes.len()).all(|k| start[k].saturating_add(axes[k].cells) <= whole[k] && whole[k] <= isize::MAX as usize),
            "the block does not lie in a grid of the shape {whole:?}"
        );
        axes.iter_mut().enumerate().for_each(|(k, axis)| axis.block = Some([start[k], whole[k]]));
    }
}
