//! The project file, which holds the plugin's saved state and nothing else.

// The framework lists parameters only as pointers. Each here is into a `BandkinParams` that is borrowed
// for as long as the pointer is used.
#![allow(unsafe_code)]

use std::borrow::Cow;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Param, ParamPtr, ParamSetter, Params, PluginState};

use super::{BandkinParams, state};
use crate::formats::file::{self, MEBIBYTE};
use crate::formats::project;
use crate::song::Project;

pub const EXTENSION: &str = "bandkin";
pub const SIZE_LIMIT: u64 = 512 * MEBIBYTE;

pub struct ProjectFile {
    pub project: Project,
    state: PluginState,
}

/// A text editor may have saved it with a byte-order mark, or in UTF-16. Names in it are left as they are.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// A chart can open with a brace too, but not with a quoted name after it.
pub fn is_project(bytes: &[u8]) -> bool {
    let opening = decode(&bytes[..bytes.len().min(256)]);
    let mut marks = opening.chars().filter(|mark| !mark.is_whitespace());
    (marks.next(), marks.next()) == (Some('{'), Some('"'))
}

pub fn write(params: &BandkinParams) -> Result<Vec<u8>, String> {
    let value = |(id, param, _): (String, ParamPtr, String)| {
        // SAFETY: see the top of the file.
        let plain = unsafe { param.unmodulated_plain_value() };
        let value = match param {
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            _ => ParamValue::I32(plain as i32),
        };
        (id, value)
    };
    let state = PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: params.param_map().into_iter().map(value).collect(),
        fields: params.serialize_fields(),
    };
    let bytes = serde_json::to_vec(&state).map_err(|cause| cause.to_string())?;
    file::check_size(bytes.len() as u64, SIZE_LIMIT)?;
    Ok(bytes)
}

impl ProjectFile {
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let state = serde_json::from_str(&decode(bytes)).map_err(project::damaged)?;
        Ok(Self { project: state::check(&state)?, state })
    }

    /// The normalised value of each parameter that is a level. A switch saved as on must not fire.
    fn levels(&self, params: &BandkinParams) -> impl Iterator<Item = (ParamPtr, f32)> {
        let held = [&params.panel.rec, &params.song.rewind, &params.song.forward, &params.practice.phrase_repeat];
        let switches: Vec<ParamPtr> = params.panel.switches().into_iter().chain(held).map(Param::as_ptr).collect();
        params.param_map().into_iter().filter(move |(_, param, _)| !switches.contains(param)).map(|(id, param, _)| {
            let plain = self.state.params.get(&id).and_then(|value| match *value {
                ParamValue::F32(value) => Some(value),
                ParamValue::I32(value) => Some(value as f32),
                ParamValue::Bool(value) => Some(f32::from(u8::from(value))),
                ParamValue::String(_) => None,
            });
            // SAFETY: see the top of the file.
            (param, unsafe { plain.map_or(param.default_normalized_value(), |plain| param.preview_normalized(plain)) })
        })
    }

    /// Parameters of their own, where there is no host to set them through.
    pub fn params(&self) -> BandkinParams {
        let params = BandkinParams::new();
        for (param, value) in self.levels(&params) {
            // SAFETY: see the top of the file.
            unsafe { param._internal_set_normalized_value(value) };
        }
        params
    }

    /// Takes the place of the open project. Undo brings back the songs, patterns and sequences that it had.
    pub fn open(self, params: &BandkinParams, setter: &ParamSetter) {
        params.desk.load(self.project.clone(), true);
        for (param, value) in self.levels(params) {
            // SAFETY: see the top of the file.
            unsafe {
                if param.unmodulated_normalized_value() != value {
                    setter.raw_context.raw_begin_set_parameter(param);
                    setter.raw_context.raw_set_parameter_normalized(param, value);
                    setter.raw_context.raw_end_set_parameter(param);
                }
            }
        }
    }
}
