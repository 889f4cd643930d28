#pragma once

#include "core/io/table/csv_layout.h"
#include "core/io/table/row_batch.h"
#include "core/io/text/piece_reader.h"

namespace cleave {

// Appends the dense rows of `piece` to `batch`. Targets are labels if `has_classes`, and otherwise numbers.
void ParseCsvRows(const Piece& piece, const CsvLayout& layout, bool has_classes, RowBatch& batch);

}  // namespace cleave
