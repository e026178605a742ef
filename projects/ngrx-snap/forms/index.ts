export { editRow, type EditRowOptions, type RowDraft } from './src/edit-row';
export { linkSlice } from './src/link-slice';
