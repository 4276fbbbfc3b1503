//! The project, as the editor, the host's main thread and the worker share it. The audio thread never
//! takes this lock: it gets copies through the link.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard};

use super::link::{self, AudioEnds, Command, DeskEnds, Meters, Repaint};
use crate::engine::{Input, Journal, Library, Snapshot};
use crate::formats::factory;
use crate::formats::soundfont::{self, SoundFont};
use crate::lock::locked;
use crate::music::{Key, Ticks};
use crate::song::{History, Project, Recorded, Recording, Sequence, SequenceSlot, Study, Take, TakeEvent};
use crate::style::Shelf;
use crate::synth::SoundFontPlayer;

/// Keys for step entry that wait for the editor, which may have been closed.
const MOST_STEPS: usize = 256;

#[derive(Clone, Debug, Default)]
pub enum SoundFontStatus {
    #[default]
    None,
    Loading,
    Loaded(Arc<SoundFont>),
    Failed(String),
}

struct Papers {
    project: Project,
    shelf: Arc<Shelf>,
    study: Arc<Study>,
    revisions: [u64; SequenceSlot::COUNT],
    loads: u64,
    history: History,
    /// Our copy of the take that the engine is recording.
    take: Take,
    recording: Option<Recording>,
    steps: Vec<(Key, bool)>,

    soundfont: SoundFontStatus,
    notice: Option<String>,
    /// A newer version's project, which is saved in place of ours while ours is empty.
    unread: Option<String>,
    /// `None` until the host first activates the plugin.
    ends: Option<DeskEnds>,
}

pub struct Desk {
    papers: Mutex<Papers>,
    pub meters: Meters,
    /// The meters are measured only while they are on screen.
    pub wants_meters: AtomicBool,
    pub repaint: Repaint,
}

impl Papers {
    /// Catches up with what the engine is recording.
    fn collect(&mut self) {
        while let Some(event) = self.ends.as_mut().and_then(|ends| ends.take.pop().ok()) {
            self.follow_take(event);
        }
        while let Some(entry) = self.ends.as_mut().and_then(|ends| ends.journal.pop().ok()) {
            match entry {
                Journal::Recorded(time, event) => self.follow_recording(time, event),
                Journal::Stepped(key, joins) if self.steps.len() < MOST_STEPS => self.steps.push((key, joins)),
                Journal::Stepped(..) => {}
                // A score is no edit: it cannot be undone, and the engine has no use for it.
                Journal::Scored(start, end, hands, tally) => {
                    self.project.song_mut().bests.keep(start..end, hands, tally)
                }
            }
        }
    }

    /// The engine has the take already, so it is not sent back.
    fn follow_take(&mut self, event: TakeEvent) {
        if let Some((slot, sequence)) = self.take.apply(event) {
            self.history
                .edit(&mut self.project, |project| project.sequences[slot.index()] = Arc::new(sequence.clone()));
        }
    }

    fn follow_recording(&mut self, time: Ticks, event: Recorded) {
        if let Some(recording) = Recording::follow(&mut self.recording, time, event) {
            self.revise(|history, project| history.edit(project, |project| recording.write_into(project.song_mut())));
        }
    }

    /// Changes the project, and has the engine take over what has changed.
    fn revise<T>(&mut self, change: impl FnOnce(&mut History, &mut Project) -> T) -> T {
        let before = self.project.sequences.clone();
        let outcome = change(&mut self.history, &mut self.project);
        for ((revision, old), new) in self.revisions.iter_mut().zip(&before).zip(&self.project.sequences) {
            *revision += u64::from(old != new);
        }
        self.publish();
        outcome
    }

    fn library(&self) -> Box<Library> {
        Box::new(Library { revisions: self.revisions, ..Library::new(&self.project, factory::shelf()) })
    }

    fn publish(&mut self) {
        let library = self.library();
        (self.shelf, self.study) = (Arc::new(library.shelf.clone()), library.study.clone());
        if let Some(ends) = &mut self.ends {
            ends.library.write(Some((library, self.loads)));
        }
    }

    fn publish_soundfont(&mut self) {
        let Some(ends) = &mut self.ends else { return };
        let player = match &self.soundfont {
            SoundFontStatus::Loaded(font) => SoundFontPlayer::new(font, ends.sample_rate).map(Box::new).map(Some),
            _ => Ok(None),
        };
        let failure = player.as_ref().err().cloned();
        ends.soundfont.write(player.unwrap_or(None));
        if let Some(cause) = failure {
            self.fail_soundfont(cause);
        }
    }

    fn fail_soundfont(&mut self, cause: String) {
        self.tell(format!("{cause}. The built-in sounds play instead."));
        self.soundfont = SoundFontStatus::Failed(cause);
    }

    fn tell(&mut self, notice: String) {
        nice_plug::nice_error!("{notice}");
        self.notice = Some(notice);
    }
}

impl Desk {
    pub fn new() -> Self {
        let papers = Papers {
            project: Project::default(),
            shelf: Arc::new(factory::shelf().clone()),
            study: Arc::default(),
            revisions: [0; SequenceSlot::COUNT],
            loads: 0,
            history: History::default(),
            recording: None,
            steps: Vec::new(),
            take: Take::new(),
            soundfont: SoundFontStatus::None,
            notice: None,
            unread: None,
            ends: None,
        };
        let (meters, repaint) = (Meters::default(), Repaint::default());
        Self { papers: Mutex::new(papers), meters, wants_meters: AtomicBool::new(false), repaint }
    }

    /// The papers, up to date with any take.
    fn papers(&self) -> MutexGuard<'_, Papers> {
        let mut papers = locked(&self.papers);
        papers.collect();
        papers
    }

    /// Links a new engine. Also gives its first library, and the count of loads that goes with it.
    pub(super) fn connect(&self, sample_rate: f32) -> (AudioEnds, Box<Library>, u64) {
        let mut papers = self.papers();
        // The old engine is gone, and what it was recording is kept.
        papers.follow_take(TakeEvent::Finish);
        papers.follow_recording(Ticks::ZERO, Recorded::End);
        let (desk_ends, audio_ends) = link::connect(sample_rate);
        papers.ends = Some(desk_ends);
        papers.publish_soundfont();
        (audio_ends, papers.library(), papers.loads)
    }

    pub fn send(&self, command: Command) {
        if let Some(ends) = &mut self.papers().ends {
            // The queue fills only while the host is not processing, when nothing could be played.
            let _ = ends.commands.push(command);
        }
    }

    /// Sends inputs that must reach the engine on one sample, as the keys of a chord must.
    pub fn send_together(&self, inputs: impl Iterator<Item = Input>) {
        let commands: Vec<Command> = inputs.map(Command::Input).collect();
        if let Some(ends) = &mut self.papers().ends {
            let _ = ends.commands.push_entire_slice(&commands);
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.papers().ends.as_mut().map(|ends| *ends.snapshot.read()).unwrap_or_default()
    }

    pub fn shelf(&self) -> Arc<Shelf> {
        self.papers().shelf.clone()
    }

    /// Of the current song.
    pub fn study(&self) -> Arc<Study> {
        self.papers().study.clone()
    }

    /// A take or a recording in progress stands as if it had ended now, so that saving loses nothing.
    pub fn project(&self) -> Project {
        let papers = self.papers();
        let mut project = papers.project.clone();
        if let Some((slot, sequence)) = papers.take.so_far() {
            project.sequences[slot.index()] = Arc::new(sequence);
        }
        if let Some(recording) = &papers.recording {
            recording.write_into(project.song_mut());
        }
        project
    }

    /// Takes the place of the open project. Its SoundFont is left for `do_chores`.
    pub(super) fn load(&self, project: Project, can_undo: bool) {
        let mut papers = self.papers();
        let is_same_font = papers.project.soundfont == project.soundfont;
        if !is_same_font || !matches!(papers.soundfont, SoundFontStatus::Loaded(_)) {
            papers.soundfont = SoundFontStatus::Loading;
        }
        papers.take.apply(TakeEvent::Cancel);
        let Papers { history, project: open, .. } = &mut *papers;
        if can_undo {
            history.edit(open, |open| *open = project);
        } else {
            (*history, *open) = (History::default(), project);
        }
        (papers.recording, papers.notice, papers.unread) = (None, None, None);
        papers.revisions = papers.revisions.map(|revision| revision + 1);
        papers.loads += 1;
        papers.publish();
    }

    /// Says whether it is kept, which it is not in place of the player's own work.
    pub(super) fn keep_unread(&self, newer: String) -> bool {
        self.papers().unread = Some(newer);
        self.unread().is_some()
    }

    pub(super) fn unread(&self) -> Option<String> {
        let unread = self.papers().unread.clone();
        unread.filter(|_| self.project() == Project::default())
    }

    /// Nothing has been made or loaded yet.
    pub fn is_blank(&self) -> bool {
        let has_unread = self.papers().unread.is_some();
        !has_unread && self.project() == Project::default()
    }

    /// Changes the set-up: the styles or the MIDI map.
    pub fn set_up<T>(&self, change: impl FnOnce(&mut Project) -> T) -> T {
        self.papers().revise(|_, project| change(project))
    }

    /// Changes the sequences, songs or patterns, as one step that can be undone.
    pub fn edit<T>(&self, change: impl FnOnce(&mut Project) -> T) -> T {
        self.papers().revise(|history, project| history.edit(project, change))
    }

    pub fn set_sequence(&self, slot: SequenceSlot, sequence: Sequence) {
        self.edit(|project| project.sequences[slot.index()] = Arc::new(sequence));
    }

    /// Whether there is something to undo, and to redo.
    pub fn has_history(&self) -> (bool, bool) {
        let papers = self.papers();
        // A step might change the song under a recording.
        if papers.recording.is_some() { (false, false) } else { papers.history.has_steps() }
    }

    pub fn undo(&self) {
        self.papers().revise(History::undo);
    }

    pub fn redo(&self) {
        self.papers().revise(History::redo);
    }

    /// The keys played for step entry since the last call, and whether each joins the one before.
    pub fn take_steps(&self) -> Vec<(Key, bool)> {
        std::mem::take(&mut self.papers().steps)
    }

    /// The worker then loads it.
    pub fn choose_soundfont(&self, path: Option<PathBuf>) {
        let mut papers = self.papers();
        (papers.project.soundfont, papers.soundfont) = (path, SoundFontStatus::Loading);
    }

    pub fn soundfont(&self) -> SoundFontStatus {
        self.papers().soundfont.clone()
    }

    /// Catches up with the take, and loads a SoundFont that is waiting, without holding the lock.
    pub fn do_chores(&self) {
        let papers = self.papers();
        let (SoundFontStatus::Loading, path) = (&papers.soundfont, papers.project.soundfont.clone()) else { return };
        drop(papers);
        let font = path.as_deref().map(soundfont::load);
        let mut papers = self.papers();
        if papers.project.soundfont == path && matches!(papers.soundfont, SoundFontStatus::Loading) {
            match font {
                None => papers.soundfont = SoundFontStatus::None,
                Some(Ok(font)) => papers.soundfont = SoundFontStatus::Loaded(font),
                Some(Err(error)) => papers.fail_soundfont(error.to_string()),
            }
            papers.publish_soundfont();
            self.repaint.request();
        }
    }

    /// Shows a message in the editor until it is dismissed, and logs it.
    pub fn tell(&self, notice: String) {
        self.papers().tell(notice);
        self.repaint.request();
    }

    pub fn notice(&self) -> Option<String> {
        self.papers().notice.clone()
    }

    pub fn dismiss_notice(&self) {
        self.papers().notice = None;
    }
}
