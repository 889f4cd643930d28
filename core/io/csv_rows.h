#pragma once

#include "core/io/csv_layout.h"
#include "core/io/piece_reader.h"
#include "core/io/row_batch.h"

namespace cleave {

// Appends the dense rows of `piece` to `batch`. Targets are labels if `has_classes`, and otherwise numbers.
void ParseCsvRows(const Piece& piece, const CsvLayout& layout, bool has_classes, RowBatch& batch);

}  // namespace cleave
